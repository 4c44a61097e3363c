"""Fadhilah (2018): mean-variance investment of a defined-contribution pension."""

from proofs.audits.entries import Source
from proofs.audits.fadhilah2018 import background, bellman, frontier
from proofs.audits.fadhilah2018.tables import TABLES

__all__ = ["SOURCE"]

SOURCE = Source(
    "I. Fadhilah (2018), Dana Pensiun Iuran Pasti dengan Pendapatan Deterministik dan Risiko Kematian "
    "Menggunakan Multi-Period Mean-Varian. Master's thesis, Universitas Brawijaya.",
    last_numbers={2: 24, 5: 47},
    tables=[f"appendix {number}" for number in range(9, 17)],
    entries=[*background.ENTRIES, *bellman.ENTRIES, *frontier.ENTRIES, *TABLES],
)
