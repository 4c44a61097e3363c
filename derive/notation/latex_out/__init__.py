"""Formulas out: LaTeX that needs only amsmath, and plain Unicode for terminals and JSON."""

from typing import Any

from derive.notation.latex_out.lines import break_lines, width
from derive.notation.latex_out.markup import with_angles, without_angles
from derive.notation.latex_out.names import GREEK, escape_text, function_template, symbol_latex, unescape_text
from derive.notation.latex_out.portable import is_portable
from derive.notation.latex_out.printer import RELATIONS, conjuncts, latex
from derive.notation.latex_out.unicode import COMMANDS, to_unicode

__all__ = [
    "COMMANDS",
    "GREEK",
    "RELATIONS",
    "break_lines",
    "conjuncts",
    "escape_text",
    "function_template",
    "is_portable",
    "latex",
    "plain",
    "symbol_latex",
    "to_unicode",
    "unescape_text",
    "width",
    "with_angles",
    "without_angles",
]


def plain(expression: Any) -> str:
    """The formula on one line of Unicode, such as `Aₓ = 1 - d äₓ`."""
    return to_unicode(latex(expression))
