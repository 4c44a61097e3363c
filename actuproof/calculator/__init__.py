"""Numbers from notation: what `actuproof eval` and `actuproof.compile` run on."""

from actuproof.calculator.compiled import CompiledFormula

__all__ = ["CompiledFormula"]
