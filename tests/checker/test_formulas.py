"""formulas.tsv: a first course in life contingencies as people type it, model-labelled.

Every row is read. Proving them all takes minutes, so only a sample goes through the whole checker.
Run this file as a script to check them all.
"""

import csv
from collections import Counter
from pathlib import Path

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


def outcome(holds, formula):
    report = actuproof.check(formula)
    if report.verdict in ("unknown", "unreadable", "definition"):
        return "undecided"
    if report.verdict == "conditional":
        return "right" if holds in report.hypotheses else "wrong"
    return "right" if (holds, report.verdict) in (("true", "proved"), ("false", "refuted")) else "wrong"


def test_a_sample_is_decided_and_none_of_it_wrongly():
    outcomes = {formula: outcome(holds, formula) for holds, formula in ROWS[::19]}
    missed = {formula: found for formula, found in outcomes.items() if found != "right"}
    assert "wrong" not in missed.values(), missed
    assert len(missed) <= 0.05 * len(outcomes), missed


if __name__ == "__main__":
    counts = Counter()
    for holds, formula in ROWS:
        counts[found := outcome(holds, formula)] += 1
        if found != "right":
            print(found, holds, formula, sep="\t", flush=True)
    print(dict(counts))
