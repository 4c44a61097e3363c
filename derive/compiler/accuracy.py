"""Rewrites that keep a formula's value and lose fewer digits: `expm1` and `log1p`. Nothing else is moved."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy

__all__ = ["Exp", "ExpM1", "Log1P", "known_positive", "without_cancellation"]


class ExpM1(sympy.Function):
    """exp(z) - 1. Unlike SymPy's own, these three never turn back into powers."""


class Log1P(sympy.Function):
    """log(1 + z)."""


class Exp(sympy.Function):
    """exp(z)."""


def known_positive(hypotheses: Iterable[Any]) -> Callable[[sympy.Expr], bool]:
    """A cheap test of whether the hypotheses make an expression positive. It may say no when they do."""
    positive = set()
    shifts: dict[sympy.Symbol, sympy.Expr] = {}
    for hypothesis in hypotheses:
        if isinstance(hypothesis, sympy.Gt | sympy.Ge | sympy.Lt | sympy.Le):
            strict = isinstance(hypothesis, sympy.Gt | sympy.Lt)
            if strict:
                positive.add(hypothesis.gts - hypothesis.lts)
            if hypothesis.gts.is_Symbol and hypothesis.lts.is_Number:
                excess = sympy.Dummy(positive=True) if strict else sympy.Dummy(nonnegative=True)
                shifts.setdefault(hypothesis.gts, hypothesis.lts + excess)

    def is_positive(expression: sympy.Expr) -> bool:
        if expression in positive or expression.xreplace(shifts).is_positive:
            return True
        if expression.is_Pow:
            return is_positive(expression.base)
        return bool(expression.is_Mul) and all(map(is_positive, expression.args))

    return is_positive


def without_cancellation(expression: Any, is_positive: Callable[[sympy.Expr], bool]) -> Any:
    """The same value, with `1 - v**n` through expm1, and `log(1 + i)` and `(1 + i)**n` through log1p."""

    def rewrite(node: Any) -> Any:
        if not node.args:
            return node
        if isinstance(node, sympy.log):
            return logarithm(node.args[0])
        if node.is_Pow and not node.exp.is_Number and is_positive(node.base):
            return Exp(rewrite(node.exp) * logarithm(node.base))
        if node.is_Add:
            for term in sympy.ordered(node.args):
                for factor in sympy.ordered(sympy.Mul.make_args(term)):
                    others = sympy.Mul(*(other for other in sympy.Mul.make_args(term) if other != factor))
                    if -others in node.args and (small := less_one(factor)) is not None:
                        rest = sympy.Add(*(other for other in node.args if other not in (term, -others)))
                        return rewrite(others) * small + rewrite(rest)
        return node.func(*map(rewrite, node.args))

    def logarithm(argument: sympy.Expr) -> sympy.Expr:
        if argument.is_Pow and argument.exp == -1:
            return -logarithm(argument.base)
        if argument.is_Add and argument.as_coeff_Add()[0] == 1:
            return Log1P(rewrite(argument - 1))
        return sympy.log(rewrite(argument))

    def less_one(factor: sympy.Expr) -> sympy.Expr | None:
        """factor - 1, if there is a better way to it than subtracting."""
        if isinstance(factor, sympy.exp):
            return ExpM1(rewrite(factor.args[0]))
        if not factor.is_Pow:
            return None
        base, exponent = factor.args
        near_one = base.is_Add and base.as_coeff_Add()[0] == 1
        if near_one and exponent == -1:
            return -rewrite(base - 1) / rewrite(base)
        if near_one and exponent == 2:
            return rewrite(base - 1) * rewrite(base + 1)
        if is_positive(base) and (near_one or not exponent.is_Number):
            return ExpM1(rewrite(exponent) * logarithm(base))
        return None

    return rewrite(expression)
