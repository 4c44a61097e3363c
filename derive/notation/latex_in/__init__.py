"""Formulas in: LaTeX as people type it, to the objects of the notation. See docs/notation.md."""

from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.macros import Macro
from derive.notation.latex_in.reading import read
from derive.notation.latex_in.scope import Scope

__all__ = ["Macro", "Scope", "Unreadable", "read"]
