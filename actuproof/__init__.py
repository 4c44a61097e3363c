"""Prove, typeset and compile actuarial formulas. Heavy libraries load when a function is first called."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numeric.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Sequence
    from pathlib import Path

    from actuproof.calculator import CompiledFormula
    from derive.derivation import Derivation
    from numeric.mortality import Fractional, Mortality, SelectTable
    from proofs.checker.results import Report

__all__ = ["InputError", "check", "compile", "derivation"]


def check(formula: str | Path, assume: str | Sequence[str] = (), *, seconds: float = 10.0) -> Report:
    r"""Prove or refute a LaTeX formula, or each formula in the document at a `pathlib.Path`.

    `assume` adds hypotheses, such as "udd" or "0 < K < 1". `seconds` limits the time for each link.

    >>> check(r"A_x = 1 - i\ddot a_x").verdict
    'refuted'
    """
    from actuproof.checking import check_document, formula_passages
    from actuproof.documents import read_document

    is_alone = isinstance(formula, str)
    passages = formula_passages(formula) if isinstance(formula, str) else read_document(formula)
    return check_document(
        passages, [assume] if isinstance(assume, str) else assume, seconds, is_alone=is_alone
    )


def derivation(id: str) -> Derivation:
    """The derivation with this id, which typesets itself in a notebook.

    >>> derivation("insurance.endowment-annuity").topic
    'insurance'
    """
    import proofs.verify  # noqa: F401 - so that the typeset page shows the kernel's verdict
    from derive import catalogue

    try:
        return catalogue.find(id)
    except catalogue.NotFound as error:
        raise InputError(str(error)) from None


def compile(
    formula: str,
    mortality: str | Path | Mortality | SelectTable | None = None,
    *,
    fractional: Fractional = "udd",
    where: str | Sequence[str] = (),
    **defaults: Any,
) -> CompiledFormula:
    r"""A LaTeX formula as a function of its letters, which takes numbers, arrays and pandas columns.

    `mortality` is a built-in name, a law or a file. `where` defines letters of your own, as in
    "b_k = k + 1". Any other keyword gives a letter its default value.

    >>> premium = compile(r"P_{x:\angl{n}}", mortality="susm")
    >>> premium(x=[20, 40], n=20, i=0.05).round(6)
    array([0.028975, 0.029343])
    """
    from actuproof.calculator import CompiledFormula
    from actuproof.files.mortality import load_mortality

    basis = None if mortality is None else load_mortality(mortality, fractional)
    return CompiledFormula(formula, basis, (where,) if isinstance(where, str) else tuple(where), defaults)
