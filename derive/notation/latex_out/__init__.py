"""Formulas out: LaTeX that needs only amsmath, and plain Unicode for terminals and JSON."""

from typing import Any

from derive.notation.latex_out.lines import break_lines, width
from derive.notation.latex_out.names import function_template, symbol_latex
from derive.notation.latex_out.printer import latex
from derive.notation.latex_out.unicode import to_unicode

__all__ = ["break_lines", "function_template", "latex", "plain", "symbol_latex", "to_unicode", "width"]


def plain(expression: Any) -> str:
    """The formula on one line of Unicode, such as `Aₓ = 1 - d äₓ`."""
    return to_unicode(latex(expression))
