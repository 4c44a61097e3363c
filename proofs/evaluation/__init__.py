"""Numbers for any expression or statement of the notation. Shares no code with the kernel."""

from collections.abc import Mapping
from typing import Any

from proofs.evaluation.floating import approximate
from proofs.evaluation.model import Model, Toss
from proofs.evaluation.numbers import NoValue, Undecided, Undefined, working
from proofs.evaluation.numbers import work as _work
from proofs.evaluation.truth import Judge

__all__ = ["NoValue", "Toss", "Undecided", "Undefined", "approximate", "value"]


def value(expression: Any, values: Mapping[Any, Any] | None = None) -> Any:
    """An exact `flint.fmpq`, or a `flint.arb` ball that holds the true value. Otherwise raises `NoValue`.

    A symbol is given a number or a formula; a function, a Lambda, a list from index 0 or a dict.

    >>> from derive.notation import annuity_certain, i
    >>> value(annuity_certain(2), {i: 0.25})
    36/25
    """
    model = Model()
    for item, meaning in (values or {}).items():
        model.give(item, meaning)
    with working(fuel=2_000_000):
        guesses = _work.guesses
        result = Judge(model).value(expression)
        if _work.guesses != guesses:
            raise Undecided("the value could only be estimated")
        return result
