"""Reads one chain into links, settles which letters the author has taken over, and has each link judged."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy

from derive.notation import symbols as ian
from derive.notation.latex_in import Scope, Unreadable
from derive.notation.latex_in.conditions import relation
from derive.notation.latex_in.layout import Chain
from derive.notation.latex_in.meaning import Reader
from derive.notation.latex_in.reading import read_condition, refusing, syntax_of
from derive.notation.latex_in.scope import letter_key
from derive.notation.latex_in.syntax import Row
from derive.notation.latex_in.tokens import Token
from derive.notation.latex_in.typed import Node, atom
from proofs.checker.arithmetic import lone_number
from proofs.checker.cues import Cue
from proofs.checker.givens import give
from proofs.checker.judge import judge
from proofs.checker.knowledge import Knowledge
from proofs.checker.letters import RATES, is_numeric, is_own, life_symbols, own_atoms, standard_symbols
from proofs.checker.links import EQUALS, Link
from proofs.checker.passages import Source
from proofs.checker.results import Finding, Result
from proofs.checker.settings import Setting
from proofs.checker.timing import within
from proofs.checker.trials import Trial

__all__ = ["ChainCheck", "Side"]

_RATE_LETTERS = {"v", "d", "delta"}
_KEPT = (
    "l_",
    "p_",
    "q_",
    "mu_",
    "A_",
)  # on an age, these give a mortality or a value; they are never renamed


@dataclass(frozen=True)
class Side:
    """One side's tokens, in the source that they came from."""

    tokens: tuple[Token, ...]
    source: Source

    @property
    def text(self) -> str:
        if not self.tokens:
            return ""
        start, end = min(token.start for token in self.tokens), max(token.end for token in self.tokens)
        return " ".join(self.source.text[start:end].split())


@dataclass
class ChainCheck:
    """`sides` are those of the `chain`, of which the first may come from the display before."""

    chain: Chain
    sides: list[Side]
    knowledge: Knowledge
    cue: Cue
    seconds: float
    is_alone: bool = False
    goes_on: bool = False

    def results(self) -> Iterator[Result]:
        self._read()
        supposed = []
        for at, sign in enumerate(self.chain.signs):
            left, right = self.nodes[at : at + 2]
            source = self.sides[at + 1].source
            typed = " ".join(
                (self.sides[at].text, source.text[sign.start : sign.end], self.sides[at + 1].text)
            ).strip()
            where: dict[str, Any] = {"place": source.place(sign.start), "source": typed}
            if isinstance(left, Unreadable) or isinstance(right, Unreadable):
                side = at + (not isinstance(left, Unreadable))
                self._note_unknown_relation(left, right)
                yield Result("unreadable", _explained(self.nodes[side], self.sides[side]), **where)
                continue
            link = Link(
                left,
                sign.text,
                right,
                self.conditions,
                self.doubts,
                self.cue,
                self.is_alone,
                bool(at or self.goes_on),
            )
            finding = self._judged(link)
            if finding.verdict == "definition" and sign.text not in (*EQUALS, r"\approx"):
                supposed.append(relation(sign.text, *link.sides))
            yield Result(**vars(finding), **where, read_as=link.latex)
        self.knowledge.suppose(supposed)
        self._bind_result()

    def _judged(self, link: Link) -> Finding:
        try:
            with refusing():
                if self.alias and not link.goes_on:
                    self.knowledge.define(self.alias, atom(ian.i))
                    return Finding("definition", f"it makes {self.alias} the rate of interest")
                return judge(link, self.knowledge, self.seconds)
        except Unreadable as error:  # its definitions, written out, divide by zero or pass a limit
            return Finding("unknown", f"with the document's values, {error}")
        except Exception as error:  # one link's fault must not cost the rest of the document
            return Finding("unknown", f"the checker failed on it ({type(error).__name__})")

    def _note_unknown_relation(self, *nodes: Node | Unreadable) -> None:
        self.knowledge.tie(*(node.value for node in nodes if isinstance(node, Node)))
        if isinstance(nodes[0], Node) and is_own(subject := nodes[0].value):
            self.knowledge.forget(subject)

    def _read(self) -> None:
        scope = self.knowledge.scope
        self.rows = [self._parsed(side) for side in self.sides]
        self.alias: Any = None
        self._interpret(scope)
        if self._takes_over():
            self._interpret(scope)
        values = [node.value for node in self.nodes if isinstance(node, Node)]
        borrowed = {letter.name for value in values for letter in value.free_symbols} & _RATE_LETTERS - set(
            scope.whole
        )
        if borrowed and any(item.args and not isinstance(item, RATES) for item in standard_symbols(*values)):
            # Beside ä or A, a letter that the author has borrowed has most likely gone back to its usual job.
            self._interpret(replace(scope, own=scope.own - borrowed))
            self.knowledge.renamed |= {
                dict(zip(("v", "d", "delta"), RATES, strict=False))[name] for name in borrowed
            }

    def _parsed(self, side: Side) -> Row | Unreadable:
        try:
            return syntax_of(side.tokens, self.knowledge.scope)
        except Unreadable as error:
            return error

    def _interpret(self, scope: Scope) -> None:
        rows = [row for row in self.rows if isinstance(row, Row)]
        reader = Reader(scope, rows)
        self.nodes = [row if isinstance(row, Unreadable) else self._meaning(reader, row) for row in self.rows]
        scope.functions |= reader.functions
        doubts, conditions = [*self.chain.doubts, *reader.doubts], []
        for tokens in self.chain.conditions:
            try:
                conditions += sympy.And.make_args(read_condition(tokens, scope, rows))
            except Unreadable:
                doubts.append("its condition could not be read")
        self.doubts, self.conditions = tuple(doubts), tuple(conditions)

    def _meaning(self, reader: Reader, row: Row) -> Node | Unreadable:
        def read() -> Node:
            with refusing():
                node = reader.expression(row)
                return node if node.value is not None and node.latex else node

        try:
            return within(self.seconds, read, Unreadable("reading it passed the time limit"))
        except Unreadable as error:
            return error

    def _takes_over(self) -> bool:
        """Whether the chain gives a standard letter a meaning of its own, as `d = E[X]` does."""
        row, (left, right) = self.rows[0], self.nodes[:2]
        if self.goes_on or not isinstance(row, Row) or not isinstance(left, Node) or not row.lone:
            return False
        factor, symbol = row.lone, left.value
        if self.chain.signs[0].text not in EQUALS or left.kind != "atom" or is_own(symbol) or symbol == ian.i:
            return False
        key = letter_key(factor)
        if (
            factor.kind != "NAME"
            or factor.accent
            or factor.left_sub
            or factor.sup
            or symbol not in standard_symbols(symbol)
        ):
            return False
        if isinstance(right, Unreadable):
            is_taken = key in _RATE_LETTERS
        elif key in _RATE_LETTERS:
            is_taken = self._renames_rate(symbol, right.value)
        else:
            others = {
                item for item in standard_symbols(right.value) if item.func != symbol.func and item.args
            }
            is_plain = (
                key not in _KEPT
                and factor.sub
                and ":" not in factor.sub.separators
                and not isinstance(symbol, ian.AnnuityCertain)
            )
            is_taken = bool(
                is_plain
                and not life_symbols(*others)
                and own_atoms(right.value, symbol)
                - {sympy.Symbol(name, real=True) for name in ("mu", "omega")}
            )
        if is_taken:
            self.knowledge.scope.own.add(key)
        return is_taken

    def _renames_rate(self, symbol: Any, formula: Any) -> bool:
        own = own_atoms(formula, symbol)
        if len(own) == 1 and (letter := next(iter(own))).is_Symbol:
            as_rate = Trial(symbol, "=", formula.xreplace({letter: ian.i}), Setting(), self.seconds)
            if not as_rate.is_false and as_rate.sampling.points:
                self.alias = None if self.knowledge.expanded(letter) == ian.i else letter  # v = 1/(1 + r)
                return False
        is_too_large = (
            is_numeric(formula) and formula.is_comparable and formula > (1.5 if symbol == ian.v else 0.99)
        )
        is_defined = bool(own) and not standard_symbols(self.knowledge.expanded(formula)) - {ian.i}
        return bool(is_too_large or is_defined)

    def _bind_result(self) -> None:
        """In `P = A/ä = 0.12/18.48 = 0.0065`, what follows goes on with the last number."""
        first, last = self.nodes[0], self.nodes[-1]
        if (
            len(self.nodes) < 3
            or not isinstance(first, Node)
            or not isinstance(last, Node)
            or not lone_number(last)
        ):
            return
        is_symbol = is_own(first.value) or first.value == ian.i or first.value in life_symbols(first.value)
        if is_symbol and all(sign.text in (*EQUALS, r"\approx") for sign in self.chain.signs):
            give(first.value, last, self.knowledge)


def _explained(error: Any, side: Side) -> str:
    """The cause, with the text at which reading stopped."""
    if not side.tokens:
        return "a side of the relation is missing"
    end = max(token.end for token in side.tokens)
    near = (
        " ".join(side.source.text[error.offset : min(error.offset + 30, end)].split())
        if error.offset is not None
        else ""
    )
    return f"{error} (at `{near}`)" if near else str(error)
