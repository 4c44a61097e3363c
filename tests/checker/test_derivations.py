"""What `derive` typesets, `check` reads, and refutes none of."""

import pytest

import actuproof
from actuproof.cli import main


@pytest.mark.parametrize(
    ("subject", "form", "name"),
    [
        ("insurance.endowment-annuity", "latex", "a.tex"),
        ("insurance.endowment-annuity", "markdown", "a.md"),
        ("allocation.state-dynamics", "latex", "b.tex"),
    ],
)
def test_a_typeset_derivation_is_read_back(subject, form, name, tmp_path):
    file = tmp_path / name
    assert main(["derive", subject, "--format", form, "-o", str(file)]) == 0
    counts = actuproof.check(file).counts
    assert counts["proved"] and not counts["refuted"] and not counts["unreadable"]
