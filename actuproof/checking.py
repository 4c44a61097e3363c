"""What `actuproof.check` and the command have in common: passages in, a report out."""

import math
from collections.abc import Callable, Sequence

from derive.notation.latex_in.reading import without_delimiters
from numeric.errors import InputError
from proofs.checker.document import check_passages
from proofs.checker.passages import Maths, Passage, Source
from proofs.checker.results import Report

__all__ = ["check_document", "formula_passages"]


def formula_passages(latex: str, name: str = "formula") -> list[Passage]:
    return [Maths(without_delimiters(latex), Source(name, latex))]


def check_document(
    passages: Sequence[Passage],
    assume: Sequence[str],
    seconds: float,
    *,
    is_alone: bool,
    advance: Callable[[], None] = lambda: None,
) -> Report:
    if not (math.isfinite(seconds) and seconds > 0):
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds:g}")
    report = Report(check_passages(passages, assume, seconds=seconds, is_alone=is_alone, advance=advance))
    if is_alone and not report.results:
        raise InputError("the formula has no relation, such as = or <, to check")
    return report
