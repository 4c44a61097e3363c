"""Goes through a document's passages in order, keeping track of what it has said."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from derive.notation import symbols as ian
from derive.notation.latex_in import Scope, Unreadable
from derive.notation.latex_in.layout import Chain, chains, trimmed
from derive.notation.latex_in.numbers import decimal_mark
from derive.notation.latex_in.reading import prepared, read, refusing
from numeric.errors import InputError
from proofs.checker import cues
from proofs.checker.chains import ChainCheck, Side
from proofs.checker.directives import KINDS, assume, declare_letters
from proofs.checker.knowledge import Knowledge
from proofs.checker.letters import standard_symbols
from proofs.checker.passages import Directive, Fault, Heading, MacroDefinition, Maths, Passage, Prose
from proofs.checker.results import Result

__all__ = ["check_passages"]

_RELATION = re.compile(r"[=<>≤≥≈]|\\(?:leq?|geq?|approx|equiv)(?![A-Za-z])")
_ITEM = re.compile(r"\\item\b|\n {0,3}\d+[.)] ")
_TENDS = re.compile(r"\s*\\?\w+\s*\\(?:to|rightarrow)(?![A-Za-z]).{1,12}")
_MOST_WORDS_IN_A_CHAIN = 12
_LEAST_SHARE = 0.25
_COMMANDS = ", ".join(("assume", "skip", "off", "on", "begin", "end", "reset", *KINDS))


def _ends_sentence(maths: Maths) -> bool:
    trailers = r"\\(?:end|label|tag)\*?\{[^{}]*\}|\\(?:nonumber|notag|qedhere)|\s"
    return bool(re.search(rf"(?<!\\right)(?<!\.)\.(?:{trailers})*$", maths.text[-200:]))


class _Document:
    def __init__(
        self, passages: Sequence[Passage], assumptions: Sequence[str], seconds: float, is_alone: bool
    ) -> None:
        self.passages, self.assumptions, self.seconds, self.is_alone = (
            passages,
            assumptions,
            seconds,
            is_alone,
        )
        self.mark = decimal_mark(
            "\n".join(passage.text for passage in passages if isinstance(passage, Maths))
        )
        self.macros = Scope().macros
        self.knowledge = self.fresh_knowledge()
        self.outer: list[Knowledge] = []
        self.prose = ""  # since the last heading, with § for each formula
        self.last: tuple[Side, bool] | None = None  # the side that a following `= ...` goes on from
        self.fruitless = 0.0  # seconds spent on links that came to no verdict
        self.is_on, self.skips = True, False

    def fresh_knowledge(self) -> Knowledge:
        knowledge = Knowledge(Scope(self.macros, self.mark))
        for text in self.assumptions:
            try:
                assume(text, knowledge)
            except Unreadable as error:
                raise InputError(f"--assume {text}: {error}") from None
        return knowledge

    def results(self, advance: Callable[[], None]) -> Iterator[Result]:
        for at, passage in enumerate(self.passages):
            match passage:
                case MacroDefinition():
                    self.macros[passage.name] = passage.macro
                case Directive():
                    yield from self.obey(passage)
                case Heading():
                    self.knowledge.start_section(cues.is_exercise(passage.title))
                    self.prose, self.last = "", None
                case Prose():
                    self.hear(passage.text)
                case Fault():
                    yield Result("unreadable", passage.cause, place=passage.place, source=passage.source)
                case Maths():
                    if self.is_on and not self.is_skipped(passage):
                        yield from self.check(passage, self.passages[at + 1 : at + 3])
                    self.prose = self.prose[-600:] + "§" + "." * _ends_sentence(passage)
                    advance()

    def is_skipped(self, maths: Maths) -> bool:
        is_skipped = self.skips and (maths.is_display or bool(_RELATION.search(maths.text)))
        self.skips &= not is_skipped
        return is_skipped

    def obey(self, directive: Directive) -> Iterator[Result]:
        command, _, rest = directive.text.replace("\t", " ").partition(" ")
        try:
            match command.lower().rstrip(":"):
                case "assume":
                    self.knowledge.unread_assumptions += 1
                    assume(rest, self.knowledge)
                    self.knowledge.unread_assumptions -= 1
                case kind if kind in KINDS:
                    declare_letters(kind, rest, self.knowledge)
                case "skip" | "ignore":
                    self.skips = True
                case "on" | "off" as switch:
                    self.is_on, self.last = switch == "on", None
                case "reset":
                    self.knowledge = self.fresh_knowledge()
                case "begin":
                    self.outer.append(self.knowledge.copy())
                case "end" if self.outer:
                    self.knowledge = self.outer.pop()
                case _:
                    raise Unreadable(
                        "nothing was begun" if command == "end" else f"a comment may say {_COMMANDS}"
                    )
        except Unreadable as error:
            yield Result(
                "unreadable", str(error), place=directive.place, source=f"actuproof: {directive.text}"
            )

    def hear(self, prose: str) -> None:
        self.prose += prose
        knowledge = self.knowledge
        knowledge.paragraph += len(re.findall(r"\n\s*\n", prose))
        if _ITEM.search(prose):
            knowledge.item = knowledge.paragraph = knowledge.paragraph + 1
        if len(prose.split()) > _MOST_WORDS_IN_A_CHAIN:
            self.last = None
        if re.search(r"\b(?:Exercise|Example|Problem|Question|Soal|Contoh|Latihan)\s+\d", prose):
            knowledge.start_section(is_exercise=True)
        if rates := cues.percentages(prose):
            given = knowledge.values.get(ian.i)
            if given and rates != {given.body.value}:
                knowledge.age_values()

    def check(self, maths: Maths, following: Sequence[Passage]) -> Iterator[Result]:
        scope = self.knowledge.scope
        scope.decimal_mark = decimal_mark(maths.text) or self.mark
        try:
            with refusing():
                found = chains(prepared(maths.text, scope, maths.offset))
        except Unreadable as error:
            if (sign := _RELATION.search(maths.text)) or self.is_alone or "limit" in str(error):
                place = maths.source.place(maths.offset + (sign.start() if sign else 0))
                yield Result("unreadable", str(error), place=place, source=" ".join(maths.text.split())[:300])
            self.last = None
            return
        if not any(chain.signs for chain in found):
            self.listen(maths, following)
        elif len(found) == 1:
            found[0].conditions += [] if _ends_sentence(maths) else self.condition_after(following)
        results: list[tuple[int, Result]] = []
        for chain in found:
            held = all(result.verdict == "proved" for _, result in results)
            checked = self.check_chain(chain, maths, chain is found[0], held)
            results += zip((sign.start for sign in chain.signs), checked, strict=False)
        yield from (result for _, result in sorted(results, key=lambda pair: pair[0]))

    def check_chain(self, chain: Chain, maths: Maths, is_first: bool, held: bool) -> list[Result]:
        sides = [Side(tuple(tokens), maths.source) for tokens in chain.sides]
        goes_on = bool(
            is_first and not chain.sides[0] and self.last and (self.last[1] or not maths.is_display)
        )
        if goes_on and self.last:
            sides[0] = self.last[0]
        if is_first or chain.signs:
            self.last = sides[-1], maths.is_display
        if not chain.signs:
            return []
        cue = cues.cue_before(f"{self.prose} {chain.lead.replace('implies', 'so')} ")
        cue = replace(cue, approximates=cue.approximates or cues.cue_before(chain.remarks).approximates)
        if re.search(
            "million|thousand|billion|juta|ribu|miliar|month|day|year|bulan|hari|tahun", chain.remarks
        ):
            chain.doubts.append("a unit stands beside it")
        if "implies" in chain.lead and not (held and not is_first) or "implies" in chain.remarks:
            cue = replace(cue, supposes=True)
        # A long document in which much resists proof gets less time for each link, so that it ends soon.
        seconds = self.seconds * max(_LEAST_SHARE, self.seconds / max(self.fruitless, self.seconds))
        results, clock = [], time.process_time()
        for result in ChainCheck(
            chain, sides, self.knowledge, cue, seconds, self.is_alone, goes_on
        ).results():
            started, clock = clock, time.process_time()
            self.fruitless += (clock - started) * (result.verdict in ("unknown", "definition"))
            results.append(result)
        return results

    def condition_after(self, following: Sequence[Passage]) -> list[list]:
        """The condition in "$a = b$ when $i = 0$"."""
        match following:
            case [Prose(text=words), Maths(is_display=False) as maths] if cues.introduces_condition(words):
                try:
                    tokens = trimmed(prepared(maths.text, self.knowledge.scope, maths.offset))
                except Unreadable:
                    return []
                return [tokens] if _RELATION.search(maths.text) else []
        return []

    def listen(self, maths: Maths, following: Sequence[Passage]) -> None:
        """Maths with no relation may be a rate, or a letter that the words after it give a new meaning."""
        self.hear(maths.text if "%" in maths.text else " in the limit " * bool(_TENDS.fullmatch(maths.text)))
        if (
            following
            and isinstance(following[0], Prose)
            and len(maths.text) < 20
            and cues.renames(following[0].text)
        ):
            try:
                symbol = read(maths.text, scope=self.knowledge.scope)
            except Unreadable:
                return
            if symbol.args and symbol in standard_symbols(symbol) and not symbol.has(ian.Survival, ian.Death):
                self.knowledge.renamed.add(symbol.func)


def check_passages(
    passages: Sequence[Passage],
    assumptions: Sequence[str] = (),
    *,
    seconds: float,
    is_alone: bool = False,
    advance: Callable[[], None] = lambda: None,
) -> list[Result]:
    """A result for each link of one document. `is_alone` marks a formula that was given by itself."""
    return list(_Document(passages, assumptions, seconds, is_alone).results(advance))
