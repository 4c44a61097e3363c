"""A derivation: hypotheses, and the steps that lead from them to a statement. Nothing here checks a step."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar

import sympy
from sympy.logic.boolalg import Boolean

from derive.notation.operators import ForAll
from derive.reasons import Reason, algebra

__all__ = [
    "Argument",
    "Cases",
    "Chain",
    "Claim",
    "Derivation",
    "Every",
    "Formula",
    "Induction",
    "Instance",
    "Step",
    "cited",
    "derivation",
]

CITABLE = ("Itô's formula", "Itô's isometry", "Feynman–Kac", "the principle of optimality")

declared: list["Derivation"] = []
"""Every derivation in the order that it was written, which is the order of a topic's chapter."""


@dataclass(frozen=True, eq=False)
class Instance:
    """A lemma or a `ForAll` hypothesis at given values. Made by `Derivation.at`, or directly."""

    lemma: Any
    values: Mapping[Any, Any]


@dataclass(frozen=True, eq=False)
class Step:
    """One checked claim. `by` holds reasons, lemmas, instances, hypotheses, or earlier parts of the proof."""

    claim: Boolean
    by: tuple[Any, ...]


def _as_tuple(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def _grounds(by: Any) -> tuple[Any, ...]:
    grounds = tuple(Reason(item, item) if isinstance(item, str) else item for item in _as_tuple(by))
    for item in grounds:
        if not isinstance(item, Reason | Derivation | Instance | Boolean | Proof):
            raise TypeError(f"`by` takes a reason, a lemma or a hypothesis, not {type(item).__name__}")
    return grounds


def _expression(value: Any) -> sympy.Expr:
    if not isinstance(value, sympy.Expr | int | float):
        raise TypeError(f"a step needs a formula or a number, not {type(value).__name__}")
    return value if isinstance(value, sympy.Expr) else sympy.S.One * value


def _statement(value: Any) -> Boolean:
    if isinstance(value, bool):
        raise TypeError("Python has decided this == or != already; write Eq(a, b) or Ne(a, b)")
    if not isinstance(value, Boolean) or isinstance(value, sympy.Expr):
        raise TypeError(f"a claim or hypothesis must be a relation, not {type(value).__name__}")
    return value


class Chain:
    """`Chain(a).equals(b, by=...).at_most(c, by=...)` states a <= c."""

    def __init__(self, start: Any, steps: tuple[Step, ...] = ()) -> None:
        self.start, self.steps = _expression(start), steps

    @property
    def end(self) -> sympy.Expr:
        return self.steps[-1].claim.rhs if self.steps else self.start

    def _then(self, relation: type, value: Any, by: Any) -> "Chain":
        claim = relation(self.end, _expression(value), evaluate=False)
        return Chain(self.start, (*self.steps, Step(claim, _grounds(by))))

    def equals(self, value: Any, by: Any = algebra) -> "Chain":
        return self._then(sympy.Eq, value, by)

    def at_most(self, value: Any, by: Any = algebra) -> "Chain":
        return self._then(sympy.Le, value, by)

    def less_than(self, value: Any, by: Any = algebra) -> "Chain":
        return self._then(sympy.Lt, value, by)

    def at_least(self, value: Any, by: Any = algebra) -> "Chain":
        return self._then(sympy.Ge, value, by)

    def greater_than(self, value: Any, by: Any = algebra) -> "Chain":
        return self._then(sympy.Gt, value, by)

    @property
    def statement(self) -> Boolean:
        used = {type(step.claim) for step in self.steps}
        if used & {sympy.Lt, sympy.Le} and used & {sympy.Gt, sympy.Ge}:
            raise ValueError("a chain cannot go both up and down")
        relation = next((kind for kind in (sympy.Lt, sympy.Gt, sympy.Le, sympy.Ge) if kind in used), sympy.Eq)
        return relation(self.start, self.end, evaluate=False)


class Claim:
    """Any statement, in one step."""

    def __init__(self, statement: Any, by: Any = algebra) -> None:
        self.statement = _statement(statement)
        self.steps = (Step(self.statement, _grounds(by)),)


class Argument:
    """Parts proved in turn, each usable by those after it. States the last, or the last `conclusions`."""

    def __init__(self, *parts: "Proof", conclusions: int = 1) -> None:
        self.parts, self.conclusions = parts, conclusions

    @property
    def statement(self) -> Boolean:
        return sympy.And(*(part.statement for part in self.parts[-self.conclusions :]))


@dataclass(frozen=True, eq=False)
class Every:
    """States `ForAll(variables, condition, ...)` by proving the body for arbitrary such values."""

    variables: Any
    condition: Any
    body: "Proof"

    @property
    def statement(self) -> Boolean:
        return ForAll(self.variables, self.condition, self.body.statement)


@dataclass(frozen=True, eq=False)
class Induction:
    """States that `claim` holds for every whole `on` from `start` to `stop` (which may be infinite).

    Upward, `base` shows it at `start`, and `step` at `on + 1` given it at `on`. With `downward`, `base`
    shows it at `stop`, and `step` at `on` given it at `on + 1`. The step has start <= on < stop.
    """

    claim: Boolean
    on: sympy.Symbol
    base: "Proof"
    step: "Proof"
    start: Any = 0
    stop: Any = sympy.oo
    downward: bool = False

    @property
    def statement(self) -> Boolean:
        below = True if self.stop == sympy.oo else self.on <= self.stop
        return ForAll(self.on, sympy.And(self.on >= self.start, below), self.claim)


class Cases:
    """`Cases(statement, (i > 0, proof), (i <= 0, proof))`. The conditions must cover every case."""

    def __init__(self, statement: Boolean, *cases: tuple[Boolean, "Proof"]) -> None:
        self.statement, self.cases = statement, cases


@dataclass(frozen=True, eq=False)
class Citation:
    """The body of a `cited` theorem: a statement with no steps."""

    statement: Boolean


Proof = Chain | Claim | Argument | Every | Induction | Cases | Citation


def steps_of(proof: Proof) -> Iterator[Step]:
    """The steps in reading order. Step numbers count them from 1."""
    match proof:
        case Chain() | Claim():
            yield from proof.steps
        case Argument():
            for part in proof.parts:
                yield from steps_of(part)
        case Every():
            yield from steps_of(proof.body)
        case Induction():
            yield from steps_of(proof.base)
            yield from steps_of(proof.step)
        case Cases():
            for _, part in proof.cases:
                yield from steps_of(part)


@dataclass(frozen=True, eq=False)
class Formula:
    """A function for the compiler to write: the right-hand side of the proved equation.

    `inputs` maps each parameter's name to the symbol or subexpression that it stands for; the remaining
    notation is unfolded. Of several proved equations, `of` picks by left-hand side; a tuple returns a tuple.
    """

    name: str
    inputs: Mapping[str, Any]
    of: Any = None


@dataclass(frozen=True, eq=False, repr=False)
class Derivation:
    """Made by `@derivation`. The first paragraph of `text` is the title; the rest introduces the proof."""

    id: str
    write: Callable[[], Proof]
    given: tuple[Boolean, ...] = ()
    text: str = ""
    indonesian: str = ""
    source: str = ""
    computes: tuple[Formula, ...] = ()
    cites: str = field(default="", kw_only=True)
    module: str = field(default="", kw_only=True)
    prover: ClassVar[Any] = None  # set by proofs.verify, so that a notebook shows the kernel's verdict

    @cached_property
    def proof(self) -> Proof:
        proof = self.write()
        if not isinstance(proof, Proof):
            raise TypeError(f"{self.id} must return a Chain or another proof, not {type(proof).__name__}")
        if not isinstance(proof, Citation) and next(steps_of(proof), None) is None:
            raise ValueError(f"{self.id} has no steps")
        return proof

    @property
    def statement(self) -> Boolean:
        return self.proof.statement

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(steps_of(self.proof))

    @property
    def topic(self) -> str:
        return self.id.partition(".")[0]

    @property
    def title(self) -> str:
        return self.paragraphs()[0]

    def paragraphs(self, lang: str = "en") -> list[str]:
        """The title, then the prose. English stands in where there is no translation."""
        text = self.indonesian if lang == "id" and self.indonesian else self.text or self.id
        return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text.strip())]

    @property
    def lemmas(self) -> tuple["Derivation", ...]:
        """The derivations that the steps name, each once."""
        named = (
            item.lemma if isinstance(item, Instance) else item for step in self.steps for item in step.by
        )
        return tuple(dict.fromkeys(item for item in named if isinstance(item, Derivation)))

    def at(self, values: Mapping[Any, Any] | None = None, **by_name: Any) -> Instance:
        """This result at other values: `lemma.at(x=x + n)`, or `lemma.at({f: Lambda(k, v**k)})`."""
        return Instance(self, {**(values or {}), **by_name})

    def __repr__(self) -> str:
        return f"<Derivation {self.id}>"

    def _typeset(self, renderer: str) -> str:
        from derive.render import notebook

        return getattr(notebook, renderer)(self, Derivation.prover)

    def _repr_html_(self) -> str:
        return self._typeset("as_html")

    def _repr_markdown_(self) -> str:
        return self._typeset("as_markdown")

    def _repr_latex_(self) -> str:
        return self._typeset("as_latex")


def derivation(
    id: str,
    given: Sequence[Any] = (),
    *,
    indonesian: str = "",
    source: str = "",
    computes: Sequence[Formula] = (),
) -> Callable[[Callable[[], Proof]], Derivation]:
    """Declare the derivation `topic.name`. The function's docstring is its title, then its prose."""
    if not isinstance(id, str):
        raise TypeError('@derivation needs an id, as in @derivation("mine.result")')

    def declare(write: Callable[[], Proof]) -> Derivation:
        hypotheses = tuple(map(_statement, _as_tuple(given)))
        text = inspect.getdoc(write) or ""
        details = (text, indonesian, source, tuple(computes))
        declared.append(Derivation(id, write, hypotheses, *details, module=write.__module__))
        return declared[-1]

    return declare


def cited(
    id: str, theorem: str, given: Sequence[Any] = (), *, indonesian: str = "", source: str = ""
) -> Callable[[Callable[[], Boolean]], Derivation]:
    """Declare one of the `CITABLE` textbook theorems as an axiom. The function returns its statement."""
    if theorem not in CITABLE:
        raise ValueError(f"{id}: only these theorems may be cited: {', '.join(CITABLE)}")

    def declare(state: Callable[[], Boolean]) -> Derivation:
        stated = derivation(id, given, indonesian=indonesian, source=source)(state)
        declared[-1] = replace(stated, write=lambda: Citation(state()), cites=theorem)
        return declared[-1]

    return declare
