"""A formula as it was typed: in the author's order, with nothing cancelled and each number's digits kept."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy
from sympy import S

from derive.notation.latex_in.limits import MAX_BITS, MAX_EXPONENT, Unreadable
from derive.notation.latex_out import latex

__all__ = ["Node", "add", "applied", "atom", "divide", "multiply", "negate", "number", "power", "ranged"]

_RANGED = {"sum": sympy.Sum, "prod": sympy.Product, "int": sympy.Integral}


@dataclass(frozen=True)
class Node:
    """`kind` is atom, number, add, neg, mul, div, pow, sum, prod, int or apply.

    An atom's or a number's `content` is its value, and its `text` how it is shown. The parts of a sum,
    product or integral are its body and bounds, and its content is the index. `apply` calls its content on
    its parts' values, and shows its text with #1, #2, ... filled in.
    """

    kind: str
    parts: tuple["Node", ...] = ()
    content: Any = None
    text: str = ""

    @cached_property
    def value(self) -> Any:
        """The SymPy expression. Its free letters are all real, until `with_sorts` says otherwise."""
        if not self.parts:
            return self.content
        value = self.combine(*(part.value for part in self.parts))
        if self.kind == "div" and self.parts[0].kind == "mul":  # or SymPy multiplies out the 2(a + b) above
            value = sympy.Mul(*(part.value for part in self.parts[0].parts), 1 / self.parts[1].value)
        if self.kind != "add" and (value.has(S.NaN, S.ComplexInfinity, S.ImaginaryUnit)):
            raise Unreadable(f"{self.latex} has no real value")
        return value

    def combine(self, *values: Any) -> Any:
        """This node's operation, on other values for its parts."""
        match self.kind:
            case "add":
                return sympy.Add(*values)
            case "neg":
                return -values[0]
            case "mul":
                return sympy.Mul(*values)
            case "div":
                if values[1] == 0:
                    raise Unreadable(f"{self.latex} divides by zero")
                return values[0] / values[1]
            case "pow":
                return bounded_power(*values)
            case "apply":
                return self.content(*values)
        return _RANGED[self.kind](values[0], (self.content, *values[1:]))

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def with_part(self, position: int, part: "Node") -> "Node":
        return replace(self, parts=(*self.parts[:position], part, *self.parts[position + 1 :]))

    def mapped(self, change: Callable[["Node"], "Node"]) -> "Node":
        """The tree with `change` applied to each leaf."""
        if not self.parts:
            return change(self)
        return replace(self, parts=tuple(part.mapped(change) for part in self.parts))

    @cached_property
    def latex(self) -> str:
        parts = self.parts
        match self.kind:
            case "atom" | "number":
                return self.text or latex(self.content)
            case "add":
                signed = (f" - {p.latex[1:]}" if p.kind == "neg" else f" + {p.within(1)}" for p in parts[1:])
                return (parts[0].latex if parts[0].kind == "neg" else parts[0].within(1)) + "".join(signed)
            case "neg":
                return "-" + parts[0].within(1)
            case "mul":
                shown = [part.within(3 if part is not parts[-1] else 2) for part in parts]
                gaps = (r" \cdot " if text[0].isdigit() else r"\," for text in shown[1:])
                return shown[0] + "".join(gap + text for gap, text in zip(gaps, shown[1:], strict=True))
            case "div":
                return rf"\frac{{{parts[0].latex}}}{{{parts[1].latex}}}"
            case "pow":
                return f"{parts[0].within(4)}^{{{parts[1].raised}}}"
            case "apply":
                text = self.text
                for position, part in reversed(list(enumerate(parts, 1))):
                    text = text.replace(rf"\left(#{position}\right)", _bracketed(part.latex))
                    text = text.replace(f"#{position}", part.latex)
                return text
        index, body = latex(self.content), parts[0].within(1)
        if self.kind == "int":
            return rf"\int_{{{parts[1].raised}}}^{{{parts[2].raised}}} {body}\,\mathrm{{d}}{index}"
        return rf"\{self.kind}_{{{index}={parts[1].raised}}}^{{{parts[2].raised}}} {body}"

    def within(self, tightness: int) -> str:
        """The LaTeX as a term (1), a last factor (2), another factor (3) or the base of a power (4)."""
        return self.latex if self._tightness() >= tightness else _bracketed(self.latex)

    @property
    def raised(self) -> str:
        """The LaTeX as an exponent or a bound, where a simple fraction takes a slash."""
        if self.kind == "div" and not self.parts[1].parts:
            return f"{self.parts[0].within(3)}/{self.parts[1].within(3)}"
        return self.latex.replace(" + ", "+").replace(" - ", "-")

    def _tightness(self) -> int:
        if self.kind in ("atom", "number") and not self.text:
            value = self.content
            if value.is_Add or self.latex.startswith("-"):
                return 0
            if value.is_Mul or value.has(sympy.Sum, sympy.Product, sympy.Derivative):
                return 1
        if self.kind in ("atom", "number"):
            return 3 if "^" in self.latex or self.latex.startswith(("{}", r"\frac")) else 4
        if self.kind == "apply":
            return 2 if self.text.startswith((r"\frac", r"\lim")) else 3
        return {"add": 0, "neg": 0, "mul": 1, "sum": 2, "prod": 2}.get(self.kind, 3)


def _bracketed(inside: str) -> str:
    is_tall = any(command in inside for command in (r"\frac", r"\sum", r"\prod", r"\int", r"\begin"))
    return rf"\left({inside}\right)" if is_tall else f"({inside})"


def bounded_power(base: Any, exponent: Any) -> Any:
    """A power, refused before SymPy can set about a number too large to hold."""
    constant = exponent.as_coeff_Add()[0] if not exponent.is_Number else exponent
    if constant.is_Rational:
        if abs(constant) > MAX_EXPONENT:
            raise Unreadable(f"an exponent is above the limit of {MAX_EXPONENT:,}")
        bits = max((abs(part.p * part.q).bit_length() for part in base.atoms(sympy.Rational)), default=1)
        if bits * max(abs(constant), constant.q // 20) > MAX_BITS:
            raise Unreadable("a power has more digits than the limit")
        if base == 0 and constant < 0 and exponent.is_Number:
            raise Unreadable("a negative power of zero divides by zero")
    result = base**exponent
    if any(part.exp.is_Rational and abs(part.exp) > MAX_EXPONENT for part in result.atoms(sympy.Pow)):
        raise Unreadable(f"an exponent is above the limit of {MAX_EXPONENT:,}")
    return result


def atom(value: Any, text: str = "") -> Node:
    return Node("atom", content=S(value), text=text)


def number(digits: str, percent: bool = False) -> Node:
    value = sympy.Rational(int(digits.replace(".", "")), 10 ** len(digits.partition(".")[2]))
    return Node("number", content=value / 100 if percent else value, text=digits + r"\%" * percent)


def add(*terms: Node) -> Node:
    return terms[0] if len(terms) == 1 else Node("add", terms)


def negate(term: Node) -> Node:
    return Node("neg", (term,))


def multiply(*factors: Node) -> Node:
    return factors[0] if len(factors) == 1 else Node("mul", factors)


def divide(above: Node, below: Node) -> Node:
    return Node("div", (above, below))


def power(base: Node, exponent: Node) -> Node:
    return Node("pow", (base, exponent))


def ranged(kind: str, index: sympy.Symbol, body: Node, low: Node, high: Node) -> Node:
    return Node(kind, (body, low, high), index)


def applied(function: Callable[..., Any], template: str, *arguments: Node) -> Node:
    return Node("apply", arguments, function, template)
