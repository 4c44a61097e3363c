"""Terms: immutable, shared, sort-checked, and never simplified on construction.

A binder's body is its first argument, and refers to the bound variable by a de Bruijn index, so that
substitution cannot capture a variable and renaming one changes nothing.
"""

import zlib
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from derive.notation.sorts import Sort

RANGES = ("sum", "product", "integral", "ito")  # (body, low, high)
BINDERS = (*RANGES, "derivative", "limit", "tail", "forall")  # (body, point), (body), (body, ratio), (body)
RELATIONS = ("eq", "ne", "lt", "le")
_LOGICAL = ("and", "or", "implies", "forall")
_SIGNATURES = {
    "dot": (("vector", "vector"), "real"),
    "apply": (("matrix", "vector"), "vector"),
    "inverse": (("definite",), "definite"),
    "if": (("bool", "real", "real"), "real"),
}


class Refused(Exception):
    """The kernel does not accept this term or step."""


class Variable(NamedTuple):
    """A symbol or an abstract function. `origin` tells apart two that share a name."""

    name: str
    sort: Sort
    origin: Any = None

    def __hash__(self) -> int:
        return hash(self.name)  # SymPy's hash of a function is slow


class Term:
    """Equal terms are the same object. A `named` term means its first argument; the rest are a label."""

    __slots__ = ("args", "data", "free", "key", "kind", "loose", "op", "random", "size")

    def __init__(self, op: str, data: Any, args: tuple["Term", ...]) -> None:
        self.op, self.data, self.args = op, data, args
        own = frozenset([data] if op in ("var", "slope") else [])
        self.free: frozenset[Variable] = own.union(*(arg.free for arg in args))
        depths = [arg.loose - (op in BINDERS and at == 0) for at, arg in enumerate(args)]
        self.loose: int = data[0] + 1 if op == "bound" else max([0, *depths])
        is_random = op == "ito" or any(item.sort.random for item in own) or any(arg.random for arg in args)
        self.random: bool = args[0].random if op == "named" else is_random and op != "mean"
        self.size: int = 1 + sum(arg.size for arg in args)
        label = data.name if own else data if op == "num" else data[0] if op == "bound" else ""
        self.key: int = hash((zlib.crc32(f"{op}{label}".encode()), *(arg.key for arg in args)))
        self.kind: str = _kind(self)

    def __add__(self, other: "Term | int") -> "Term":
        return make("add", self, _term(other))

    def __sub__(self, other: "Term | int") -> "Term":
        return self + -_term(other)

    def __neg__(self) -> "Term":
        return self * -1

    def __mul__(self, other: "Term | int") -> "Term":
        return make("mul", self, _term(other))

    def __truediv__(self, other: "Term | int") -> "Term":
        return self * _term(other) ** -1

    def __pow__(self, other: "Term | int") -> "Term":
        return make("pow", self, _term(other))


def _fits(term: Term, kind: str) -> bool:
    return (
        term.kind == kind
        or (term.kind, kind) == ("definite", "matrix")
        or (kind == "vector" and term is ZERO)
    )


def _kind(term: Term) -> str:
    op, args = term.op, term.args
    kinds = [arg.kind for arg in args]
    wanted: Any = ["real"] * len(args)
    result = "bool" if op in (*RELATIONS, *_LOGICAL, "tail") else "real"
    if op == "named":
        return kinds[0]
    if op in _SIGNATURES:
        wanted, result = _SIGNATURES[op]
    elif op in _LOGICAL:
        wanted = ["bool"] * len(args)
    elif op == "transposed":
        wanted, result = ["matrix"], kinds[0]
    elif op in ("add", "eq") and "vector" in kinds:
        wanted, result = ["vector"] * len(args), "vector" if op == "add" else "bool"
    elif op == "mul" and "vector" in kinds:
        wanted[kinds.index("vector")] = result = "vector"
    elif op in ("var", "bound"):
        declared = (term.data.sort if op == "var" else term.data[1]).kind
        result = "real" if declared == "integer" else declared
        wanted = ["vector" if kind == "vector" else "real" for kind in kinds]
    elif op == "inf":
        result = "inf"
    elif op in ("sum", "integral") and kinds[2] == "inf":
        wanted[2] = "inf"
    if len(wanted) != len(args) or not all(map(_fits, args, wanted)):
        raise Refused(f"{op} cannot take {', '.join(kinds)}")
    if op == "slope" and not term.data.sort.smooth:
        raise Refused(f"{term.data.name} is not declared smooth")
    if op in RANGES and (args[1].random or args[2].random):
        raise Refused("the ends of a range cannot be random")
    if op == "mean" and not has_moments(args[0]):
        raise Refused("an expectation must be of a polynomial in random variables")
    return result


def has_moments(term: Term) -> bool:
    if not term.random or term.op == "var" and not any(arg.random for arg in term.args):
        return True
    if term.op == "pow":
        return has_moments(term.args[0]) and term.args[1].op == "num" and term.args[1].data >= 0
    if term.op == "named" or term.op in RANGES and term.args[2] is not INF:
        return has_moments(term.args[0])
    return term.op in ("add", "mul", "dot", "apply") and all(map(has_moments, term.args))


_shared: dict[tuple[str, Any, tuple[Term, ...]], Term] = {}


def make(op: str, *args: Term, data: Any = None) -> Term:
    if op in ("add", "mul", "and", "or"):
        if len(args) == 1:
            return args[0]
        if not args and op in ("add", "mul"):
            return ZERO if op == "add" else ONE
        args = tuple(sorted(args, key=attrgetter("key")))
    return _shared.get((op, data, args)) or _shared.setdefault((op, data, args), Term(op, data, args))


def number(value: int | Fraction) -> Term:
    return make("num", data=value.numerator if value.denominator == 1 else value)


def _term(value: Term | int) -> Term:
    return value if isinstance(value, Term) else number(value)


ZERO, ONE, INF, TRUE, FALSE = number(0), number(1), make("inf"), make("and"), make("or")

Values = Mapping[Variable, tuple[tuple[Variable, ...], Term]]
"""For each variable, its parameters (none for a symbol) and the term that replaces it."""


def symbol(variable: Variable) -> Term:
    return make("var", data=variable)


def _rebuild(term: Term, change: Any, depth: int) -> Term:
    args = (change(arg, depth + (term.op in BINDERS and at == 0)) for at, arg in enumerate(term.args))
    return make(term.op, *args, data=term.data)


def _shift(term: Term, by: int, depth: int = 0) -> Term:
    if term.loose <= depth or not by:
        return term
    if term.op == "bound":
        return make("bound", data=(term.data[0] + by, term.data[1]))
    return _rebuild(term, lambda arg, inner: _shift(arg, by, inner), depth)


def substitute(term: Term, values: Values, depth: int = 0, *, mark: bool = False) -> Term:
    """With `mark`, each value of a replaced function is labelled as an "instance"."""
    if term.free.isdisjoint(values):
        return term
    if term.op not in ("var", "slope") or term.data not in values:
        return _rebuild(term, lambda arg, inner: substitute(arg, values, inner, mark=mark), depth)
    parameters, body = values[term.data]
    args = [substitute(arg, values, depth, mark=mark) for arg in term.args]
    if len(parameters) != len(args):
        raise Refused(f"{term.data.name} is used with {len(args)} arguments, not {len(parameters)}")
    if term.op == "slope":
        return bind("derivative", parameters[0], body, *args)
    if not args:
        return _shift(body, depth)
    if any(arg.kind != "real" for arg in args):
        raise Refused("a function of a vector cannot be replaced")
    averaged = (part.free for part in subterms(body) if part.op in ("mean", "ito"))
    if any(arg.random for arg in args) and not all(free.isdisjoint(parameters) for free in averaged):
        raise Refused("a random argument would be averaged away inside the function")
    applied = substitute(
        body, {parameter: ((), arg) for parameter, arg in zip(parameters, args, strict=True)}
    )
    return make("named", applied, data="instance") if mark else applied


def put(term: Term, variable: Variable, value: Term) -> Term:
    return substitute(term, {variable: ((), value)})


def bind(op: str, variable: Variable, body: Term, *others: Term) -> Term:
    needed = {"sum": "integer", "product": "integer", "limit": "", "forall": ""}.get(op, "real")
    if variable.sort != Sort(needed or variable.sort.kind):  # type: ignore[arg-type]
        raise Refused(f"{variable.name} has the wrong sort for this {op}; make it with {needed or 'real'}()")
    index = make("bound", data=(0, variable.sort))
    return make(op, put(body, variable, index), *others, data=variable.sort)


@cache
def body_at(binder: Term, value: Term) -> Term:
    """The body of a binder with no loose indices, at a value with none."""

    def fill(term: Term, depth: int) -> Term:
        if term.loose <= depth:
            return term
        return value if term.op == "bound" else _rebuild(term, fill, depth)

    return fill(binder.args[0], 0)


def within(binder: Term, value: Term, *, strict: bool = False) -> Term:
    """That a value lies in a binder's range."""
    if binder.op not in RANGES:
        return TRUE
    relation, (_, low, high) = "lt" if strict else "le", binder.args
    return make("and", make(relation, low, value), *([] if high is INF else [make(relation, value, high)]))


def negate(claim: Term) -> Term:
    if claim.op in RELATIONS:
        opposite = {"eq": "ne", "ne": "eq", "lt": "le", "le": "lt"}[claim.op]
        return make(opposite, *claim.args[:: 1 if claim.op in ("eq", "ne") else -1])
    if claim.op in ("and", "or"):
        return make("or" if claim.op == "and" else "and", *map(negate, claim.args))
    if claim.op == "implies":
        return make("and", claim.args[0], negate(claim.args[1]))
    raise Refused("a quantified statement cannot be negated")


def subterms(term: Term, stop: tuple[str, ...] = ()) -> Iterator[Term]:
    """Each distinct subterm that bears on the meaning, not looking inside the operators in `stop`."""
    seen, pending = {term}, [term]
    while pending:
        yield (term := pending.pop())
        inner = () if term.op in stop else term.args[:1] if term.op == "named" else term.args
        pending += [arg for arg in dict.fromkeys(inner) if arg not in seen]
        seen.update(inner)


@cache
def descendants(term: Term) -> frozenset[Term]:
    return frozenset(subterms(term))


def is_whole(term: Term) -> bool:
    """True only if the term is an integer wherever it is defined."""
    if term.op in ("var", "num"):
        return term.data.sort.kind == "integer" if term.op == "var" else term.data.denominator == 1
    if term.op == "pow":
        return all(map(is_whole, term.args)) and term.args[1].op == "num" and term.args[1].data >= 0
    parts = {"add": term.args, "mul": term.args, "if": term.args[1:], "named": term.args[:1]}
    return term.op in parts and all(map(is_whole, parts[term.op]))
