"""formulas.tsv: a first course in life contingencies as people type it, model-labelled.

Every row is read. Proving them all takes minutes, so that is left to benchmarks/checking.py,
and here a tenth of them go through the whole checker.
"""

import csv
from pathlib import Path

import pytest

import actuproof
from derive.notation.latex_in import read
from derive.notation.latex_out import latex

with Path(__file__).with_name("formulas.tsv").open(encoding="utf-8", newline="") as file:
    ROWS = [
        (row["holds"], row["latex"]) for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
    ]


def test_every_row_is_read_and_survives_printing():
    for _, formula in ROWS:
        statement = read(formula)
        assert read(latex(statement)) == statement, formula


@pytest.mark.parametrize(("holds", "formula"), ROWS[::10])
def test_verdict(holds, formula):
    report = actuproof.check(formula)
    assert report.verdict == {"true": "proved", "false": "refuted"}.get(holds, "conditional"), report.note
    assert holds in ("true", "false") or holds in report.hypotheses
