"""Irhamni (2011): life annuities, entry age normal, and the spreading of gains and losses."""

from proofs.audits.entries import Source
from proofs.audits.irhamni2011.life import CHAPTER_2, ENTRY_AGE, PARTS
from proofs.audits.irhamni2011.spreading import LIMITS, SPREADING
from proofs.audits.irhamni2011.tables import TABLES

__all__ = ["SOURCE"]

SOURCE = Source(
    "F. Irhamni (2011), Metode Spreading Gains and Losses pada Pendanaan Program Pensiun Manfaat Pasti. "
    "Bachelor's thesis, Universitas Indonesia.",
    last_numbers={2: 14, 3: 42},
    tables=["table 2.1", *(f"table {chapter}.{number}" for chapter in (3, 4) for number in range(1, 5))],
    entries=[*CHAPTER_2, *ENTRY_AGE, *SPREADING, *LIMITS, *TABLES, *PARTS],
    left_out={
        "2.10": "No equation has this number in our copy.",
        **{f"3.{number}": "The numbering goes from 3.35 to 3.41." for number in range(36, 41)},
        **{f"table 3.{number}": "It holds symbols, and no figures." for number in range(1, 5)},
    },
)
