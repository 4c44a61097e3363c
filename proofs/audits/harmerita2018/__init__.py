"""Harmerita (2018): the CIR model, its estimation, and pension costs."""

from proofs.audits.entries import Source
from proofs.audits.harmerita2018 import background, interest, tables

__all__ = ["SOURCE"]

SOURCE = Source(
    citation="Harmerita (2018), Estimasi Suku Bunga Model Cox Ingersoll Ross (CIR) Menggunakan "
    "Extended Kalman Filter untuk Perhitungan Supplemental Cost pada Program Pensiun. Master's thesis, "
    "Institut Teknologi Sepuluh Nopember.",
    last_numbers={2: 35, 4: 37},
    tables=[
        "table 2.1",
        *(f"table 4.{number}" for number in range(1, 8)),
        *(f"appendix {letter}" for letter in "ACDEFGHIJ"),
    ],
    entries=[*background.CHAPTER_2, *interest.ENTRIES, *background.CHAPTER_4, *tables.ENTRIES],
    left_out={
        "table 2.1": "It sets out the filter's algorithm, and holds no results.",
        "appendix A": "It lists the rates that are fitted.",
    },
)
