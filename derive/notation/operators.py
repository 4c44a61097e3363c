"""What a statement may contain besides SymPy's arithmetic.

From SymPy itself: rationals, + - * / **, `exp`, `log`, `sqrt`, `factorial`, `binomial`, `Abs`, `Min`,
`Max`, `Piecewise`, `Sum`, `Product`, definite `Integral`, `Derivative`, `Limit` at infinity, relations,
`And`, `Or` and `Not`. None of the operators here evaluates itself.
"""

import sys
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, ClassVar

import sympy
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean

__all__ = [
    "Apply",
    "Assumption",
    "Dot",
    "Expectation",
    "ForAll",
    "Inverse",
    "ItoIntegral",
    "Notation",
    "Slope",
    "Tail",
    "Transposed",
    "UpperGamma",
    "Variance",
    "define",
    "unfold",
]


class Notation(sympy.Function):
    """A symbol that abbreviates its `definition()`. Its arguments are readable by the names in `fields`."""

    fields: ClassVar[tuple[str, ...]] = ()
    template: ClassVar[str | None] = None  # LaTeX with #1, #2, ... for the arguments

    def __new__(cls, *arguments: Any, **options: Any) -> "Notation":
        for argument in arguments:
            if not isinstance(argument, sympy.Basic | Real):
                raise TypeError(f"a symbol takes formulas and numbers, not {type(argument).__name__}")
        # A float would be rounded again by the arithmetic in the definition.
        exact = (
            exactly(argument if isinstance(argument, sympy.Basic) else sympy.S.One * argument)
            for argument in arguments
        )
        return super().__new__(cls, *exact, **options)

    def __init_subclass__(cls, **keywords: Any) -> None:
        for position, name in enumerate(cls.fields):
            setattr(cls, name, property(lambda self, position=position: self.args[position]))  # type: ignore[misc]
        super().__init_subclass__(**keywords)

    def definition(self) -> sympy.Expr:
        raise NotImplementedError

    def changed(self, **changes: Any) -> Any:
        """The same symbol with some arguments replaced, by name."""
        return self.func(*(changes.get(name, old) for name, old in zip(self.fields, self.args, strict=True)))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        from derive.notation.latex_out import latex

        return latex(self) if exp is None else f"\\left({latex(self)}\\right)^{{{exp}}}"

    def _eval_evalf(self, precision: int) -> None:
        return None


def define(name: str, parameters: Sequence[sympy.Symbol], body: Any, latex: str | None = None) -> Any:
    """A new abbreviation: `A = define("A", [k], ..., "A_{#1}")`, then `A(k + 1)`; `A()` with no parameters.

    Other symbols in the body stay what they are, and change with them when a lemma is instantiated.
    """
    body = exactly(sympy.S.One * body)
    meaning, hidden = _substitution(tuple(parameters), body), body.free_symbols - set(parameters)
    members = {
        "parameters": tuple(parameters),
        "template": latex,
        "nargs": len(parameters),
        "definition": lambda self: meaning(*self.args),
        "free_symbols": property(lambda self: hidden.union(*(arg.free_symbols for arg in self.args))),
        "hidden": hidden,
    }
    return type(name, (Notation,), members)


def _substitution(parameters: tuple[sympy.Symbol, ...], body: sympy.Expr) -> Callable[..., sympy.Expr]:
    def substitute(*arguments: sympy.Expr) -> sympy.Expr:
        return _replace_free(body, dict(zip(parameters, arguments, strict=True)))

    return substitute


def _replace_free(expression: Any, values: dict[Any, Any]) -> Any:
    """Substitute for free symbols, renaming any bound variable that would capture an argument."""
    if expression in values:
        return values[expression]
    if expression.free_symbols.isdisjoint(values):
        return expression

    def outside(part: Any) -> Any:
        return _replace_free(part, values)

    def under(variable: sympy.Symbol, body: Any) -> tuple[Any, sympy.Symbol]:
        clashes = any(variable in value.free_symbols for value in values.values())
        fresh = sympy.Dummy(variable.name, **variable.assumptions0) if clashes else variable
        others = {old: new for old, new in values.items() if old != variable}
        return _replace_free(body, others | ({variable: fresh} if clashes else {})), fresh

    kind, args = expression.func, expression.args
    if kind in (sympy.Sum, sympy.Product, sympy.Integral):
        *inner, (index, *ends) = expression.limits
        body, index = under(index, kind(expression.function, *inner) if inner else expression.function)
        return kind(body, (index, *map(outside, ends)))
    if kind in (sympy.Limit, ItoIntegral):
        return kind(*under(args[1], args[0]), *map(outside, args[2:]))
    if kind is sympy.Derivative:
        *inner, by = expression.variables
        body, variable = under(by, kind(expression.expr, *inner) if inner else expression.expr)
        slope = kind(body, variable)
        return slope if variable == outside(by) else sympy.Subs(slope, variable, outside(by))
    if kind is sympy.Subs and len(expression.variables) == 1:
        return kind(*under(expression.variables[0], expression.expr), outside(expression.point[0]))
    if kind in (sympy.Subs, ForAll, Tail):
        raise ValueError(f"a definition cannot hold this {kind.__name__}")
    if not getattr(expression, "hidden", set()).isdisjoint(values):
        return outside(expression.definition())
    return kind(*map(outside, args))


def exactly(expression: Any) -> Any:
    """The expression with each float replaced by the shortest decimal that it stands for."""

    def decimal(number: sympy.Float) -> sympy.Rational:
        is_double = number._prec <= 53 and sys.float_info.min <= abs(float(number)) <= sys.float_info.max
        return sympy.Rational(repr(float(number)) if is_double else str(number))

    return expression.xreplace({number: decimal(number) for number in expression.atoms(sympy.Float)})


def unfold(expression: Any) -> Any:
    """The expression with every abbreviation replaced by its definition, all the way down."""
    if isinstance(expression, Notation):
        return unfold(expression.definition())
    if not expression.has(Notation):
        return expression
    arguments = [unfold(argument) for argument in expression.args]
    options = {"evaluate": False} if getattr(expression, "is_Relational", False) else {}
    return expression.func(*arguments, **options)


class Slope(sympy.Function):
    """`Slope(f(y))` is f'(y) for a smooth abstract function; at a corner, the slope to the right."""

    nargs = 1


class Dot(sympy.Function):
    """`Dot(u, w)` is the number u'w."""

    nargs = 2


class Apply(sympy.Function):
    """`Apply(M, u)` is the vector M u. M is a matrix, or the `Inverse` or `Transposed` of one."""

    nargs = 2


class Inverse(sympy.Function):
    """The inverse of a positive definite matrix."""

    nargs = 1
    arg = property(lambda self: self.args[0])  # SymPy's printers know the class name, and ask for this


class Transposed(sympy.Function):
    nargs = 1


class Expectation(sympy.Function):
    """The mean of a real polynomial in random variables."""

    nargs = 1


class ItoIntegral(sympy.Function):
    """`ItoIntegral(f, s, a, b)`: the integral of f over a <= s <= b against the one Wiener process."""

    nargs = 4

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        integrand, variable, low, high = self.args
        return (integrand.free_symbols - {variable}) | low.free_symbols | high.free_symbols


class Variance(Notation):
    fields = ("variable",)

    def definition(self) -> sympy.Expr:
        return Expectation(self.variable**2) - Expectation(self.variable) ** 2


class UpperGamma(Notation):
    """The upper incomplete gamma function, for any real order and a positive start."""

    fields = ("power", "start")
    template = r"\Gamma(#1, #2)"

    def definition(self) -> sympy.Expr:
        u = sympy.Dummy("u", real=True)
        return sympy.Integral(u ** (self.power - 1) * sympy.exp(-u), (u, self.start, sympy.oo))


class ForAll(Boolean):
    """`ForAll(k, (0 <= k) & (k < n), claim)`. Give several variables as a tuple, and no condition as True."""

    def __new__(cls, variables: Any, condition: Any, claim: Any) -> "ForAll":
        variables = variables if isinstance(variables, list | tuple | sympy.Tuple) else (variables,)
        return super().__new__(cls, sympy.Tuple(*variables), _boolean(condition), _boolean(claim))

    variables = property(lambda self: tuple(self.args[0]))
    condition = property(lambda self: self.args[1])
    claim = property(lambda self: self.args[2])

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return (self.condition.free_symbols | self.claim.free_symbols) - set(self.variables)


class Tail(Boolean):
    """`Tail(f(t), t, ratio)`: for some constant C, |f(t)| <= C ratio**t once t is large."""

    expression = property(lambda self: self.args[0])
    variable = property(lambda self: self.args[1])
    ratio = property(lambda self: self.args[2])

    def __new__(cls, expression: sympy.Expr, variable: sympy.Symbol, ratio: Any) -> "Tail":
        return super().__new__(cls, expression, variable, sympy.S.One * ratio)

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return (self.expression.free_symbols - {self.variable}) | self.ratio.free_symbols


class Assumption(Boolean):
    """A hypothesis with a name, such as UDD. Only its `claim` has meaning."""

    def __new__(cls, name: Any, claim: Any) -> "Assumption":
        return super().__new__(cls, name if isinstance(name, Str) else Str(name), _boolean(claim))

    name = property(lambda self: self.args[0].name)
    claim = property(lambda self: self.args[1])

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return self.claim.free_symbols


def _boolean(claim: Any) -> Boolean:
    return (sympy.true if claim else sympy.false) if isinstance(claim, bool) else claim
