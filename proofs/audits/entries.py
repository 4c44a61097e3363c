"""What an audit is written in. An entry records what the source prints; `judge` decides whether it holds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from typing import Any

from derive.derivation import Chain
from derive.reasons import algebra

__all__ = ["Cell", "Cited", "Definition", "Entry", "Equation", "Source", "Table", "chain"]


@dataclass(frozen=True)
class Entry:
    """`ref` is `5.30`, `table 4.1`, or `after 2.72` for an unnumbered formula.

    `note` speaks of the source. `noise` speaks of our machine-transcribed copy: what it garbles, and how
    that was read. Both are sentences, in which `$...$` is maths.
    """

    ref: str
    _: KW_ONLY
    note: str = ""
    noise: str = ""


@dataclass(frozen=True)
class Equation(Entry):
    """A claim, entered as `printed`: a condition, a `Chain`, another proof, a derivation, or a list.

    Every link of a chain is a printed claim. Any other proof claims only its statement, so wrap a chain in
    `Argument` where its middle is yours. `given` holds the source's own definitions and hypotheses, and `by`
    helps the prover with bare conditions. `trying` narrows the search for a counterexample, and nothing else.

    A `correction` takes the same forms, and must be proved from `given` and the further hypotheses `needs`.
    """

    printed: Any
    _: KW_ONLY
    given: Sequence[Any] = ()
    by: Any = ()
    trying: Sequence[Any] = ()
    correction: Any = None
    needs: Sequence[Any] = ()


@dataclass(frozen=True)
class Definition(Entry):
    """It introduces a symbol, a model or a given value, and so claims nothing."""

    introduces: str
    printed: Any = None


@dataclass(frozen=True)
class Cited(Entry):
    """A textbook theorem that the source quotes without proof, by its name."""

    theorem: str


@dataclass(frozen=True)
class Cell:
    """One printed figure, as text such as `"0.302"`. By default it may be off by half its last digit."""

    label: str
    printed: str
    computed: float
    tolerance: float | None = None

    @property
    def agrees(self) -> bool:
        printed = Decimal(self.printed)
        rounding = 0.5000001 * 10.0 ** int(printed.as_tuple().exponent)
        return bool(abs(float(printed) - self.computed) <= (self.tolerance or rounding))


@dataclass(frozen=True)
class Table(Entry):
    """Printed results. `cells` computes them from the printed inputs, by the right formulas.

    Where they differ, `cause` says why, and `replayed` shows it: the same cells, computed with the slip.
    """

    cells: Callable[[], Iterable[Cell]]
    _: KW_ONLY
    cause: str = ""
    replayed: Callable[[], Iterable[Cell]] | None = None


@dataclass(frozen=True)
class Source:
    """`last_numbers` maps each chapter to its last equation number, and `tables` lists every table's ref.

    Each of those has an entry, or stands in `left_out` with the reason: a number that the source skips, a
    table of inputs, or one whose inputs are not printed.
    """

    citation: str
    last_numbers: Mapping[int, int]
    tables: Sequence[str]
    entries: Sequence[Entry]
    left_out: Mapping[str, str] = field(default_factory=dict)

    @property
    def expected(self) -> list[str]:
        numbers = self.last_numbers.items()
        return [*(f"{chapter}.{at + 1}" for chapter, last in numbers for at in range(last)), *self.tables]


def chain(first: Any, *rest: Any, by: Any = algebra) -> Chain:
    """The printed chain `first = rest[0] = rest[1] = ...`."""
    links = Chain(first)
    for side in rest:
        links = links.equals(side, by=by)
    return links
