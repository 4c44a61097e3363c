"""SymPy expressions to LaTeX, with brackets wherever a reader could otherwise take two meanings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from itertools import takewhile
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from derive.notation import operators as op
from derive.notation import symbols as ian
from derive.notation.latex_out.actuarial import actuarial_symbol
from derive.notation.latex_out.lines import is_tall, width
from derive.notation.latex_out.names import escape_text, function_template, symbol_latex
from derive.notation.latex_out.ordering import (
    CONTINGENT,
    GROWTH,
    VECTOR,
    is_negative,
    ordered_factors,
    ordered_terms,
    rank,
)
from derive.notation.sorts import sort_of

__all__ = ["RELATIONS", "conjuncts", "latex"]

RELATIONS = {"==": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
_CONSTANTS = {
    sympy.oo: r"\infty",
    -sympy.oo: r"-\infty",
    sympy.E: "e",
    sympy.pi: r"\pi",
    sympy.true: r"\text{true}",
    sympy.false: r"\text{false}",
    sympy.nan: r"\text{undefined}",
    sympy.zoo: r"\text{undefined}",
}
_OPEN_ENDED = sympy.Sum | sympy.Product | sympy.Integral | op.ItoIntegral | sympy.Derivative | sympy.Limit
_ENDS_LOW = re.compile(r"([A-Za-z]|_\w|_\{([^{}]|\{[^{}]*\})*\}(\^\{[^{}]*\})?)$")
_WIDEST_EXPONENT = 11.0  # em, at full size; beyond it e^z is written exp(z)


def latex(expression: Any) -> str:
    """The formula or condition in International Actuarial Notation, for use in maths mode."""
    return _Printer().print(sympy.sympify(expression, strict=True))


def conjuncts(*conditions: Any) -> list[str]:
    """The LaTeX of each part of the conditions, with two bounds on one quantity joined: 0 <= k < n."""
    return _Printer().conjuncts([part for condition in conditions for part in _parts(condition)])


def _parts(condition: Any) -> list[Any]:
    def key(part: Any) -> tuple[Any, ...]:
        return not part.is_Relational, sorted(symbol.name for symbol in part.free_symbols), latex(part)

    return sorted(sympy.And.make_args(condition), key=key)


def _brackets(inside: str, pair: str = "()") -> str:
    return rf"\left{pair[0]}{inside}\right{pair[1]}" if is_tall(inside) else pair[0] + inside + pair[1]


def _decimal(number: sympy.Number) -> str | None:
    """A Float's shortest decimal, and a fraction that was most likely typed as one, such as 0.05."""
    if number.is_Float:
        digits = Decimal(repr(float(number)) if number._prec <= 53 else str(number))
        return format(digits.normalize() if number._prec <= 53 else digits, "f")
    if number.q >= 10 and number.q % 5 == 0 and 10**30 % number.q == 0:
        whole, part = divmod(abs(number.p) * 10**30 // number.q, 10**30)
        return f"{'-' * (number.p < 0)}{whole}.{part:030}".rstrip("0")
    return None


@dataclass(frozen=True)
class _Printer:
    small: bool = False  # inside a subscript or an exponent
    renamed: frozenset[tuple[sympy.Symbol, str]] = frozenset()

    def script(self, item: Any) -> str:
        return replace(self, small=True).print(item)

    def listed(self, items: Iterable[Any]) -> str:
        return ", ".join(self.print(item) for item in items)

    @lru_cache(maxsize=8192, typed=True)  # noqa: B019 - a printer is a small value; layout prints parts twice
    def print(self, item: Any) -> str:
        if item.is_Atom and item in _CONSTANTS:
            return _CONSTANTS[item]
        if item.is_Symbol:
            is_bold = sort_of(item).kind in ("vector", "matrix", "definite")
            return symbol_latex(dict(self.renamed).get(item, item.name), bold=is_bold)
        if item.is_Integer:
            return str(item)
        if item.is_Number:
            return _decimal(item) or self.product(item)
        if item.is_Add:
            return self.sum(item)
        if item.is_Mul or _is_reciprocal(item):
            return self.product(item)
        if item.is_Pow:
            return self.power(item.base, item.exp)
        if isinstance(item, _OPEN_ENDED):
            return self.operator(item)
        if isinstance(item, sympy.logic.boolalg.Boolean):
            return self.condition(item)
        return self.function(item)

    def sum(self, total: sympy.Expr) -> str:
        gap, text = "" if self.small else " ", ""
        for term in ordered_terms(total):
            written = _brackets(self.print(term)) if term.is_Add else self.print(term)
            sign, body = ("-", written[1:]) if written.startswith("-") else ("+", written)
            text += f"{gap}{sign}{gap}{body}" if text else written
        return text

    def product(self, item: sympy.Expr) -> str:
        factors = list(sympy.Mul.make_args(item))
        sign = "-" if is_negative(item) else ""
        if sign:
            factors[0] = -factors[0]
        above, below = [], []
        for factor in factors:
            if factor.is_Rational and factor.q > 1 and not _decimal(factor):
                above += [sympy.Integer(factor.p)] * (factor.p != 1)
                below.append(sympy.Integer(factor.q))
            elif _is_reciprocal(factor):
                base, exponent = factor.base, -factor.exp
                below.append(base if exponent == 1 else sympy.Pow(base, exponent, evaluate=False))
            elif factor is not sympy.S.One:
                above.append(factor)
        above, below = ordered_factors(above), ordered_factors(below)
        if not below:
            return sign + self.factors(above)
        inside = len(above) if self.small else self.kept_inside(above, below)
        after = r"\," + self.factors(above[inside:]) if above[inside:] else ""
        return sign + self.fraction(above[:inside], below) + after

    def kept_inside(self, above: list[sympy.Expr], below: list[sympy.Expr]) -> int:
        """How many factors stand over the bar: (i/δ) A and (1/m) Σ leave the value outside the fraction."""
        if not above:
            return 0
        top, lowest = self.factors(above), rank(below[-1])
        if width(self.factors(below)) < 3.5 and lowest < CONTINGENT:  # a short bar under a large numerator
            kin = takewhile(lambda item: rank(item) < lowest + 2, above)
            alike = list(takewhile(lambda item: item.is_Add <= below[-1].is_Add, kin))
            is_large = (
                len(above) > 1 and width(top) > (5.5 if alike or lowest == 0 else 12) and lowest < GROWTH
            )
            if is_tall(top) or is_large:
                return len(list(takewhile(lambda item: not is_tall(self.print(item)), alike)))
        level = max(CONTINGENT - 1, lowest)
        if not any(rank(factor) <= level and not factor.is_Number for factor in above):
            level = max(level, VECTOR - 1)  # (1 - A)/d has nothing else to keep inside
        elif lowest < GROWTH and rank(above[-1]) >= CONTINGENT:
            level = GROWTH - 1
        return sum(rank(factor) <= level for factor in above)

    def fraction(self, above: list[sympy.Expr], below: list[sympy.Expr]) -> str:
        if self.small:
            top = self.factors(above, closed=True)
            bottom = self.factors(below, closed=True)
            return f"{top}/{_brackets(self.factors(below)) if len(below) > 1 else bottom}"
        top, bottom = (
            self.print(part[0]) if len(part) == 1 else self.factors(part) for part in (above, below)
        )
        return rf"\frac{{{top}}}{{{bottom}}}"

    def factors(self, factors: list[sympy.Expr], closed: bool = False) -> str:
        """`closed` says that something follows, so the last factor may not run on either."""
        text = ""
        for position, factor in enumerate(factors, 1):
            written = self.print(factor)
            runs_on = isinstance(factor, _OPEN_ENDED) and (closed or position < len(factors))
            if isinstance(factor, sympy.log) and (closed or position < len(factors)):
                written = r"\ln" + _brackets(self.print(factor.args[0]))
            is_crowded = isinstance(factor, op.Dot) and (
                position < len(factors) or any(isinstance(other, op.Dot) for other in factors[:-1])
            )
            if factor.is_Add or factor.is_Mul or runs_on or is_crowded or written.startswith("-"):
                written = _brackets(written)
            if text:
                # A left subscript would seem to belong to the letter or subscript before it.
                collides = written.startswith("{}_") and _ENDS_LOW.search(text)
                text += r" \cdot " if written[0].isdigit() or collides else r"\,"
            text += written
        return text or "1"

    def tight(self, item: sympy.Expr) -> str:
        """The item as the base of a power: in brackets unless a superscript can sit directly on it."""
        written = self.print(item)
        if isinstance(item, sympy.Abs | sympy.binomial):
            return written
        is_letter = isinstance(item, sympy.Symbol | AppliedUndef | op.Notation) and rank(item) < CONTINGENT
        is_letter = is_letter or isinstance(item, AppliedUndef | sympy.Symbol) or hasattr(item, "parameters")
        bare = re.sub(r"_(\{.*\}|\w)$", "", re.sub(r"(?<=[\w}])\([^()]*\)$", "", written))
        if (
            is_letter
            and re.fullmatch(r"\\?[A-Za-z]+|(\\[a-z]+\{)+\\?[A-Za-z]+\}+", bare)
            and "^" not in written
        ):
            return written
        return written if re.fullmatch(r"[0-9.]+", written) else _brackets(written)

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        if exponent is sympy.S.Half:
            return rf"\sqrt{{{self.print(base)}}}"
        return f"{self.tight(base)}^{{{self.script(exponent)}}}"

    def exponential(self, exponent: sympy.Expr) -> str:
        written, raised = self.print(exponent), self.script(exponent)
        if is_tall(raised) or width(raised) > _WIDEST_EXPONENT / (2 if is_tall(written) else 1):
            return r"\exp" + _brackets(written)
        return f"e^{{{raised}}}"

    def binding(self, variables: Iterable[sympy.Symbol], *scope: Any) -> "_Printer":
        """A printer for these variables' scope, in which each has a letter that nothing else has."""
        renamed = dict(self.renamed)
        present = set(variables).union(*(part.free_symbols for part in scope))
        for variable in variables:
            taken = {renamed.get(other, other.name) for other in present - {variable}}
            letters = [*("kjhrg" if variable.is_integer else "tsuzw")]
            spare = (f"{variable.name}_{number}" for number in range(len(taken) + 1))
            renamed[variable] = next(name for name in (variable.name, *letters, *spare) if name not in taken)
        return replace(self, renamed=frozenset(pair for pair in renamed.items() if pair[0].name != pair[1]))

    def operand(self, body: sympy.Expr) -> str:
        written = self.print(body)
        return _brackets(written) if body.is_Add or written.startswith("-") else written

    def operator(self, item: Any) -> str:
        if isinstance(item, sympy.Derivative):
            is_partial = any(
                len(getattr(use, "parameters", use.args * isinstance(use, AppliedUndef))) > 1
                for use in item.atoms(sympy.Function)
            )
            d = r"\partial " if is_partial else r"\mathrm{d}"
            signs = [
                rf"\frac{{{d.strip()}}}{{{d}{self.print(variable)}}}\,"
                for variable in reversed(item.variables)
            ]
            body = self.print(item.expr)
            return "".join(signs) + (_brackets(body) if item.expr.is_Add or item.expr.is_Mul else body)
        if isinstance(item, sympy.Limit):
            body, variable, target = item.args[:3]
            inner = self.binding([variable], body)
            return rf"\lim_{{{inner.script(variable)} \to {self.script(target)}}} {inner.operand(body)}"
        if isinstance(item, op.ItoIntegral):
            body, variable, *bounds = item.args
        else:
            *nested, (variable, *bounds) = item.limits
            body = item.func(item.function, *nested) if nested else item.function
        inner = self.binding([variable], body, *bounds)
        letter, (low, high) = inner.print(variable), [self.script(bound) for bound in bounds] or ("", "")
        if isinstance(item, sympy.Sum | sympy.Product):
            sign = r"\sum" if isinstance(item, sympy.Sum) else r"\prod"
            return f"{sign}_{{{letter}={low}}}^{{{high}}} {inner.operand(body)}"
        integrand = inner.operand(body)
        if any(isinstance(part, _OPEN_ENDED) for part in sympy.Mul.make_args(body)):
            integrand = _brackets(inner.print(body))
        measure = f"W_{{{letter}}}" if isinstance(item, op.ItoIntegral) else letter
        return (
            rf"\int_{{{low}}}^{{{high}}}" if bounds else r"\int"
        ) + rf" {integrand}\,\mathrm{{d}}{measure}"

    def filled(self, template: str, arguments: tuple[Any, ...]) -> str:
        """A template with its arguments: bare inside braces or brackets, and bracketed in the open."""

        def argument(place: re.Match[str]) -> str:
            value, before = arguments[int(place[1]) - 1], template[: place.start()]
            if before.endswith(("_", "^")):
                return f"{{{self.script(value)}}}"
            if before.count("{") > before.count("}"):
                return self.script(value)
            if sum(map(before.count, "([")) > sum(map(before.count, ")]")):
                return self.print(value)
            return " " + self.tight(value)

        written = re.sub(r"#([1-9])", argument, template)
        if "(#" in template and template.count("(") == 1 and r"\left" not in template and r"\frac" in written:
            head, _, rest = written.partition("(")
            inside, _, tail = rest.rpartition(")")
            return head + _brackets(inside) + tail
        return written

    def function(self, item: Any) -> str:
        match item:
            case sympy.exp():
                return self.exponential(item.args[0])
            case sympy.log():
                inside = self.print(item.args[0])
                return (
                    rf"\ln {inside}"
                    if re.fullmatch(r"\\?[A-Za-z]+|\d+", inside)
                    else r"\ln" + _brackets(inside)
                )
            case sympy.Abs():
                return rf"\left|{self.print(item.args[0])}\right|"
            case sympy.floor() | sympy.ceiling():
                side = "floor" if isinstance(item, sympy.floor) else "ceil"
                return rf"\left\l{side} {self.print(item.args[0])}\right\r{side}"
            case sympy.factorial():
                return self.tight(item.args[0]) + "!"
            case sympy.binomial():
                return rf"\binom{{{self.print(item.args[0])}}}{{{self.print(item.args[1])}}}"
            case sympy.Min() | sympy.Max():
                choices = sorted(
                    item.args, key=lambda choice: (choice.is_Number, sympy.default_sort_key(choice))
                )
                return "\\" + type(item).__name__.lower() + _brackets(self.listed(choices))
            case sympy.Piecewise():
                rows = r" \\ ".join(f"{self.print(value)} & {self.case(when)}" for value, when in item.args)
                return rf"\begin{{cases}} {rows} \end{{cases}}"
            case sympy.Subs():
                values = ",".join(
                    f"{self.script(variable)}={self.script(value)}"
                    for variable, value in zip(item.variables, item.point, strict=True)
                )
                return rf"\left.{self.print(item.expr)}\right|_{{{values}}}"
            case sympy.Lambda():
                return rf"{self.listed(item.variables)} \mapsto {self.print(item.expr)}"
            case sympy.Tuple():
                return _brackets(self.listed(item))
            case op.Expectation() | ian.LifetimeMean():
                return r"\mathrm{E}" + _brackets(self.print(item.args[0]), "[]")
            case op.Variance() | ian.LifetimeVariance():
                return r"\mathrm{Var}" + _brackets(self.print(item.args[0]), "[]")
            case op.UpperGamma():
                return r"\Gamma" + _brackets(self.listed(item.args))
            case op.Slope():
                written = self.print(item.args[0])
                head = re.match(r"\\?[A-Za-z]+(?=[_(])", written)
                return f"{head[0]}'{written[head.end() :]}" if head else _brackets(written) + "'"
            case op.Dot() | op.Apply() | op.Inverse() | op.Transposed():
                return self.linear_algebra(item)
            case AppliedUndef() | op.Notation():
                standard = actuarial_symbol(item, self.script, self.print)
                return standard or self.filled(function_template(item.func, len(item.args)), item.args)
        name = re.sub(r"[^A-Za-z0-9]", "", type(item).__name__)
        return rf"\operatorname{{{name}}}" + (_brackets(self.listed(item.args)) if item.args else "")

    def case(self, when: Any) -> str:
        if when == sympy.true:
            return r"\text{otherwise}"
        if when.is_Relational and when.lhs.is_Symbol and isinstance(when.rhs, AppliedUndef):
            when = when.reversed  # SymPy has turned K < n round
        return rf"\text{{if }} {self.print(when)}"

    def linear_algebra(self, item: Any) -> str:
        first = item.args[0]
        if isinstance(item, op.Inverse | op.Transposed):
            return self.tight(first) + ("^{-1}" if isinstance(item, op.Inverse) else r"^{\top}")
        second = item.args[1]
        right = self.print(second)
        if second.is_Add or second.is_Mul or isinstance(second, _OPEN_ENDED):
            right = _brackets(right)
        if isinstance(item, op.Dot):
            return rf"{self.tight(first)}^{{\top}}{right}"
        return self.factors([first], closed=True) + right

    def conjuncts(self, parts: list[Any]) -> list[str]:
        is_alone = len(parts) == 1
        bounds = [part for part in parts if getattr(part, "rel_op", "==") not in ("==", "!=")]
        written = []
        while parts:
            part = parts.pop(0)
            pairs = ((a, b) for other in parts for a, b in ((part, other), (other, part)))
            pair = next(
                (
                    (a, b)
                    for a, b in pairs
                    if a in bounds and b in bounds and a.gts == b.lts and not a.gts.is_Number
                ),
                None,
            )
            if pair is None:
                is_compound = isinstance(part, sympy.Or | op.ForAll) and not is_alone
                written.append(_brackets(self.print(part)) if is_compound else self.print(part))
                continue
            parts.remove(pair[1] if pair[0] is part else pair[0])
            signs = [RELATIONS[bound.rel_op.replace(">", "<")] for bound in pair]
            low, middle, high = map(self.print, (pair[0].lts, pair[0].gts, pair[1].gts))
            written.append(f"{low} {signs[0]} {middle} {signs[1]} {high}")
        return written

    def condition(self, item: Any) -> str:
        match item:
            case Relational():
                return f"{self.print(item.lhs)} {RELATIONS[item.rel_op]} {self.print(item.rhs)}"
            case sympy.And():
                return r" \land ".join(self.conjuncts(_parts(item)))
            case sympy.Or() | sympy.Implies():
                parts = [
                    self.print(part) if part.is_Relational else _brackets(self.print(part))
                    for part in item.args
                ]
                return (r" \lor " if isinstance(item, sympy.Or) else r" \Rightarrow ").join(parts)
            case sympy.Not():
                return r"\lnot" + _brackets(self.print(item.args[0]))
            case op.ForAll():
                inner = self.binding(item.variables, item.condition, item.claim)
                where = "" if item.condition == sympy.true else rf",\ {inner.print(item.condition)}"
                return rf"\forall\, {inner.listed(item.variables)}{where}:\ {inner.print(item.claim)}"
            case op.Tail():
                bound = self.power(item.ratio, item.variable)
                return f"{self.print(item.expression)} = O{_brackets(bound)}"
            case op.Assumption():
                return rf"\text{{{escape_text(item.name)}}}"
        return self.function(item)


def _is_reciprocal(item: sympy.Expr) -> bool:
    return bool(item.is_Pow and item.exp.is_Rational and item.exp.is_negative)
