"""A document before it has a format. Plain strings are text, and every format escapes them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from derive.notation.latex_out import break_lines, width

__all__ = [
    "Block",
    "Code",
    "Contents",
    "Directive",
    "Display",
    "Document",
    "Glossary",
    "Heading",
    "Line",
    "Link",
    "Math",
    "Paragraph",
    "Row",
    "Span",
    "Spans",
    "Strong",
    "Verdict",
    "joined",
]


@dataclass(frozen=True)
class Verdict:
    """What a prover said of a derivation. `step` is the first that failed, from 1, or 0 for the statement."""

    verdict: str = "unchecked"
    added: tuple[Any, ...] = ()  # side conditions that became hypotheses
    axioms: tuple[str, ...] = ()
    step: int | None = None
    cause: str = ""
    counterexample: Mapping[str, Any] | None = None  # its `values`, and the `left` and `right` sides

    @classmethod
    def of(cls, outcome: Any) -> "Verdict":
        """From the `Outcome` of `proofs.verify.prove`."""
        failure = (outcome.failure.number, outcome.failure.reason) if outcome.failure else ()
        return cls(outcome.verdict, tuple(outcome.added), tuple(outcome.axioms), *failure)

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "cited")


@dataclass(frozen=True)
class Math:
    latex: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Link:
    text: str
    anchor: str


Span = str | Math | Code | Strong | Link
Spans = tuple[Span, ...]


def joined(parts: Iterable[Spans], separator: str) -> Spans:
    return tuple(span for part in parts if part for span in (separator, *part))[1:]


@dataclass(frozen=True)
class Heading:
    """Level 1 is a chapter, 2 a part of one, and 3 a result."""

    level: int
    number: str
    title: Spans
    anchor: str


@dataclass(frozen=True)
class Paragraph:
    """A `lead` introduces the next block and stays on its page; `small` is fine print."""

    spans: Spans
    style: Literal["body", "lead", "small", "warning"] = "body"


@dataclass(frozen=True)
class Row:
    """`left` is empty where a chain goes on. `right` opens with the relation's sign."""

    left: str
    right: str
    reason: Spans = ()
    label: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class Line:
    """One printed line. The last line of each row carries the `row`, for its reason and label."""

    left: str
    right: str
    indent: int = 0  # in em
    row: Row | None = None


@dataclass(frozen=True)
class Display:
    """Formulas aligned at their relation signs."""

    rows: tuple[Row, ...]
    is_result: bool = False

    def lines(self, limit: float, measure: Callable[[str], float] = width) -> list[Line]:
        """The rows broken to fit. A left side that would crowd the right takes a line of its own."""
        margin = max(measure(row.left) for row in self.rows)
        widest = max(measure(row.right) for row in self.rows)
        is_chain = any(not row.left for row in self.rows)
        beside = margin <= 0.3 * limit or margin + widest <= (0.7 if is_chain else 1) * limit
        em = measure(r"\mathrm{xx}")
        lines = []
        for row in self.rows:
            if beside:
                left, indent, room = row.left, 0, limit - margin
            elif not is_chain and measure(f"{row.left} {row.right}") <= limit:
                lines.append(Line("", f"{row.left} {row.right}", row=row))
                continue
            else:
                opening = break_lines(row.left, limit - 2 * em, measure) if row.left else []
                lines += [Line("", text, 2 * bool(at)) for at, text in enumerate(opening)]
                left, indent, room = "", 1, limit - em
            texts = [row.right]
            if measure(row.right) > room:
                texts = break_lines(row.right, room - 2 * em, measure)
            for at, text in enumerate(texts):
                last = row if at == len(texts) - 1 else None
                lines.append(Line("" if at else left, text, indent + 2 * bool(at), last))
        return lines


@dataclass(frozen=True)
class Glossary:
    entries: tuple[tuple[Math, Spans], ...]


@dataclass(frozen=True)
class Contents:
    title: str


@dataclass(frozen=True)
class Directive:
    """An instruction to `actuproof check`, unseen by the reader."""

    text: str


Block = Heading | Paragraph | Display | Glossary | Contents | Directive


@dataclass(frozen=True)
class Document:
    title: str
    lang: str
    blocks: tuple[Block, ...]

    @property
    def headings(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading)]
