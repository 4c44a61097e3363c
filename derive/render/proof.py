"""The body of a proof: its steps in order, each with its number and its reason."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import sympy

from derive.derivation import (
    Argument,
    Cases,
    Chain,
    Claim,
    Derivation,
    Every,
    Induction,
    Instance,
    Proof,
    Step,
    steps_of,
)
from derive.notation.latex_out import latex, width
from derive.notation.operators import Assumption, ForAll
from derive.reasons import Reason
from derive.render.directives import checked
from derive.render.formulas import Clause, clauses, condition, ranging
from derive.render.model import Block, Code, Display, Math, Paragraph, Row, Spans, Strong, joined
from derive.render.words import Words

__all__ = ["ProofWriter", "conclusions"]

_WIDEST_ASIDE = 11.0  # em: a longer formula is named in a reason, not quoted


def conclusions(proof: Proof) -> list[Any]:
    """The statement's parts, in the order that they were proved."""
    if isinstance(proof, Argument):
        return [claim for part in proof.parts[-proof.conclusions :] for claim in conclusions(part)]
    if isinstance(proof, Every):
        return [ForAll(proof.variables, proof.condition, claim) for claim in conclusions(proof.body)]
    return [proof.statement]


class ProofWriter:
    """`names` refers to lemmas and hypotheses. Only a proof that `holds` is opened to the checker."""

    def __init__(
        self, proof: Proof, words: Words, names: Mapping[Any, Spans], holds: bool, failed: int | None = None
    ) -> None:
        self.proof, self.words, self.names, self.holds, self.failed = proof, words, names, holds, failed
        self.numbers: dict[Step, int] = {}
        for number, step in enumerate(steps_of(proof), 1):
            self.numbers.setdefault(step, number)
        self.count = 0
        self.shown: dict[Any, Proof] = {}  # the parts so far, by their statements

    def statement(
        self, claims: list[Any], context: tuple[Any, ...] = (), is_result: bool = False
    ) -> list[Block]:
        """Claims without reasons. Clauses that share a quantifier share a display."""
        blocks: list[Block] = []
        every = (clause for claim in claims for clause in clauses(claim))
        for _, group in groupby(every, lambda clause: (clause.variables, clause.conditions)):
            members = list(group)
            rows = tuple(clause.row(self.words) for clause in members)
            blocks += self._opened(Display(rows, is_result), members, context)
        return blocks

    def _opened(self, display: Display, shown: list[Clause], context: tuple[Any, ...]) -> list[Block]:
        if not self.holds or not all(clause.formula.is_Relational for clause in shown):
            return [display]
        return checked(display, (*context, *shown[0].conditions))

    def blocks(self, opening: Spans) -> list[Block]:
        """The whole proof, with `opening` at the head of its first line."""
        if self.failed is None and (in_words := self._in_words()):
            return [Paragraph((*opening, " ", *in_words))]
        blocks: list[Block] = [Paragraph(opening, "lead")]
        for block in self._part(self.proof, ()):
            before = blocks[-1]
            starts_afresh = isinstance(block, Paragraph) and isinstance(block.spans[0], Strong)
            if isinstance(block, Paragraph) and isinstance(before, Paragraph) and not starts_afresh:
                blocks[-1] = Paragraph((*before.spans, " ", *block.spans), "lead")
            else:
                blocks.append(block)
        return blocks

    def _in_words(self) -> Spans:
        """Where each formula of the statement is one step with the same reason, that is the whole proof."""
        parts = self.proof.parts if isinstance(self.proof, Argument) else (self.proof,)
        steps = [part.steps[0] for part in parts if isinstance(part, Chain | Claim) and len(part.steps) == 1]
        if not len(steps) == len(parts) == len(conclusions(self.proof)):
            return ()
        if any(self._earlier(item) for step in steps for item in step.by):
            return ()
        reason, *others = {self.reason(step, self.words[" and "]) for step in steps}
        return () if others else self.words("Each by {}." if steps[1:] else "By {}.", reason)

    def _part(self, proof: Proof, context: tuple[Any, ...]) -> Iterator[Block]:
        say = self.words
        match proof:
            case Chain() if proof.steps:
                rows = [self._row(step, Clause(step.claim)) for step in proof.steps]
                rows[1:] = [Row("", row.right, row.reason, row.label) for row in rows[1:]]
                yield from self._opened(
                    Display(tuple(rows)), [Clause(step.claim) for step in proof.steps], context
                )
            case Claim():
                *first, last = parts = list(clauses(proof.statement))
                rows = [clause.row(say) for clause in first]
                display = Display((*rows, self._row(proof.steps[0], last)))
                is_uniform = all(clause.conditions == last.conditions for clause in first)
                yield from self._opened(display, parts, context) if is_uniform else [display]
            case Argument():
                scoped = False
                for part in proof.parts:
                    if scoped and isinstance(part, Chain | Claim):  # say that the last part's conditions end
                        yield Paragraph(say("Finally," if part is proof.parts[-1] else "Next,"), "lead")
                    yield from self._part(part, context)
                    self.shown[part.statement] = part
                    scoped = not isinstance(part, Chain | Claim)
            case Every():
                yield Paragraph(say("Take any {}.", ranging(proof.variables, proof.condition, say)), "lead")
                yield from self._part(proof.body, (*context, sympy.And(proof.condition)))
            case Induction():
                yield from self._induction(proof, context)
            case Cases():
                for number, (when, part) in enumerate(proof.cases, 1):
                    yield Paragraph(
                        (Strong(f"{say['Case']} {number}:"), " ", *condition(when, say), "."), "lead"
                    )
                    yield from self._part(part, (*context, when))
                if proof is not self.proof:
                    yield Paragraph(say("The cases together give"), "lead")
                    yield from self.statement([proof.statement], context)

    def _induction(self, proof: Induction, context: tuple[Any, ...]) -> Iterator[Block]:
        say, index = self.words, proof.on
        kind = "backward induction" if proof.downward else "induction"
        if proof is self.proof:
            yield Paragraph(say(f"Use {kind} on {{}}.", Math(latex(index))), "lead")
        else:
            yield Paragraph(say(f"We show by {kind} on {{}} that", Math(latex(index))), "lead")
            yield from self.statement([proof.statement], context)
        first = sympy.Eq(index, proof.stop if proof.downward else proof.start, evaluate=False)
        yield Paragraph((Strong(say["Base."]), " ", *say("At {}:", Math(latex(first)))), "lead")
        yield from self._part(proof.base, context)
        between = sympy.And(index >= proof.start, True if proof.stop == sympy.oo else index < proof.stop)
        known, wanted = (index + 1, index) if proof.downward else (index, index + 1)
        sentence = "Let {}, and suppose that the claim holds at {}. Then at {}:"
        places = Math(latex(known)), Math(latex(wanted))
        yield Paragraph(
            (Strong(say["Inductive step."]), " ", *say(sentence, condition(between, say), *places)), "lead"
        )
        yield from self._part(proof.step, (*context, between, _at(proof.claim, index, known)))

    def _row(self, step: Step, clause: Clause) -> Row:
        self.count += 1
        warning = (Strong(self.words["THIS STEP FAILS"]),) if self.count == self.failed else ()
        return clause.row(self.words, joined([warning, self.reason(step)], "; "), f"({self.count})")

    def reason(self, step: Step, before_last: str = ", ") -> Spans:
        earlier = {item: run for item in step.by if (run := self._earlier(item))}
        runs = [_steps(*run) for run in sorted(set(earlier.values()))]
        names = [self._name(item) for item in step.by if item not in earlier]
        names += [self.words("from {}", ", ".join(runs))] if runs else []
        *first, last = dict.fromkeys(names) or [(self.words["hypothesis"],)]
        return joined([joined(first, ", "), last], before_last)

    def _earlier(self, item: Any) -> tuple[int, int] | None:
        """The first and last numbers of the steps that showed this, if it is a part of the same proof."""
        if isinstance(item, Proof):
            numbers = [self.numbers[step] for step in steps_of(item) if step in self.numbers]
        elif isinstance(item, sympy.Basic) and item not in self.names:
            numbers = [at for step, at in self.numbers.items() if step.claim == item and at < self.count][-1:]
            if not numbers and item in self.shown:
                return self._earlier(self.shown[item])
        else:
            return None
        return (numbers[0], numbers[-1]) if numbers else None

    def _name(self, item: Any) -> Spans:
        if isinstance(item, Reason):
            return (self.words.pick(item.english, item.indonesian),)
        if isinstance(item, Instance):
            values = ", ".join(filter(None, (_assignment(*pair) for pair in item.values.items())))
            name = self._name(item.lemma)
            return self.words("{} at {}", name, Math(values)) if 0 < width(values) <= _WIDEST_ASIDE else name
        if item in self.names:
            return self.names[item]
        if isinstance(item, Derivation):
            return (Code(item.id),)
        if isinstance(item, Assumption):
            return (self.words[item.name],)
        if run := self._earlier(item):
            return (_steps(*run),)
        if isinstance(item, sympy.Basic) and width(latex(item)) <= _WIDEST_ASIDE:
            return (Math(latex(item)),)
        return (self.words["hypothesis"],)


def _steps(first: int, last: int) -> str:
    return f"({first})" + f"–({last})" * (last > first)


def _at(claim: Any, index: sympy.Symbol, value: sympy.Expr) -> Any:
    """The claim at another value of the index, left undecided."""
    if claim.is_Relational:
        return claim.func(*(side.subs(index, value) for side in claim.args), evaluate=False)
    return claim.func(*(_at(part, index, value) for part in claim.args)) if claim.args else claim


def _assignment(key: Any, value: Any) -> str:
    if isinstance(value, sympy.Lambda):
        applied = key(*value.variables) if callable(key) else sympy.Function(key)(*value.variables)
        return f"{latex(applied)} := {latex(value.expr)}"
    name, given = (
        sympy.Symbol(getattr(item, "__name__", item)) if isinstance(item, str | type) else item
        for item in (key, value)
    )
    return f"{latex(name)} := {latex(given)}" if latex(name) != latex(given) else ""
