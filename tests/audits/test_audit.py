import json
import re
from functools import cache
from pathlib import Path

import pytest
from sympy import Eq

from actuproof.cli import main
from derive.notation import d, i, v
from proofs.audits import SOURCES, source
from proofs.audits.entries import Cell, Equation, Table, chain
from proofs.audits.errata import COUNTEREXAMPLE, errata
from proofs.audits.judge import judge


@cache
def findings(name):
    return [judge(entry) for entry in source(name).entries]


@pytest.mark.parametrize("name", SOURCES)
def test_every_number_is_accounted_for_once(name):
    audit = source(name)
    refs = [*(entry.ref for entry in audit.entries), *audit.left_out]
    assert {ref: refs.count(ref) for ref in [*audit.expected, *refs] if refs.count(ref) != 1} == {}


@pytest.mark.parametrize("name", SOURCES)
def test_nothing_is_undecided_uncorrected_or_unexplained(name):
    assert [(finding.ref, finding.note) for finding in findings(name) if not finding.is_settled] == []


@pytest.mark.parametrize("name", SOURCES)
def test_no_error_is_alleged_of_what_holds(name):
    for entry, finding in zip(source(name).entries, findings(name), strict=True):
        if getattr(entry, "correction", None) is not None or getattr(entry, "cause", ""):
            assert finding.verdict in ("refuted", "differs"), entry.ref


def test_the_errata_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "errata.md"
    texts = page.read_text(encoding="utf-8"), errata({name: findings(name) for name in SOURCES})
    # A claim has many counterexamples, and the page stays true when the search comes on another.
    written, fresh = (re.sub(f"(?m)^({COUNTEREXAMPLE}).+", r"\1", text).splitlines() for text in texts)
    assert written == fresh, "run: python -m proofs.audits.errata docs/errata.md"


def test_a_chain_that_goes_wrong_later_is_refuted():
    finding = judge(Equation("1.1", chain(d, i * v, 1 + v), given=[i > 0], correction=Eq(d, 1 - v)))
    assert finding.verdict == "refuted"
    assert finding.claims == (Eq(i * v, 1 + v),)
    assert finding.counterexample.left != finding.counterexample.right
    assert finding.correction == (Eq(d, 1 - v),)


def test_the_verdict_ignores_what_the_entry_expects():
    assert judge(Equation("1.1", Eq(d, i * v), given=[i > 0], correction=Eq(d, 1 - v))).verdict == "proved"
    assert judge(Equation("1.2", Eq(d, i), given=[i > 0])).verdict == "refuted"


def test_a_wrong_correction_is_not_offered():
    finding = judge(Equation("1.1", Eq(d, i), given=[i > 0], correction=Eq(d, v)))
    assert (finding.verdict, finding.correction, finding.is_settled) == ("refuted", (), False)


def test_a_table_is_held_to_its_printed_digits():
    def cells(value):
        return lambda: [Cell("NC", "0.302", value)]

    assert judge(Table("table 1", cells(0.3024))).verdict == "reproduced"
    assert judge(Table("table 1", cells(float("nan")))).verdict == "differs"
    assert judge(Table("table 1", list)).verdict == "unknown"
    assert judge(Table("table 1", cells(0.3026), cause="A slip.", replayed=cells(0.302))).is_settled
    assert not judge(Table("table 1", cells(0.3026), cause="A guess.", replayed=cells(0.31))).is_settled


def test_the_command(capsys):
    assert main(["audit", "todingbua2022", "--ref", "2.70", "--ref", "2.51", "--json"]) == 1
    right, wrong = json.loads(capsys.readouterr().out)["findings"]
    assert (right["source"], right["ref"], right["verdict"]) == ("todingbua2022", "2.51", "proved")
    assert (
        wrong["verdict"] == "refuted"
        and wrong["counterexample"]["values"]
        and "κ θ Δt" in wrong["correction"]
    )
    assert main(["audit", "todingbua", "--ref", "2.51"]) == 0
    assert main(["audit", "todingbua2022", "--ref", "9.9"]) == 2
    assert main(["audit", "thesis.tex"]) == 2
