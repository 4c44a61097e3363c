"""Derivations laid out as chapters: notation, results in order, and the lemmas that they use."""

import inspect
import re
import sys
from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from derive import catalogue
from derive.derivation import Derivation
from derive.notation.latex_out import latex
from derive.render.inventory import Inventory
from derive.render.model import (
    Block,
    Code,
    Contents,
    Directive,
    Document,
    Glossary,
    Heading,
    Link,
    Math,
    Paragraph,
    Spans,
    Verdict,
)
from derive.render.prose import prose
from derive.render.result import ResultWriter, formulas_of
from derive.render.standard_symbols import STANDARD_SYMBOLS
from derive.render.words import Words

__all__ = ["compose"]

_FEWEST_FOR_CONTENTS = 6


def compose(
    derivations: Sequence[Derivation], judge: Callable[[Derivation], Verdict] | None = None, lang: str = "en"
) -> Document:
    """Without a `judge`, every derivation is marked as not checked."""
    book = _Book(derivations, judge or (lambda _: Verdict()), lang)
    blocks = [*book.body(), *book.appendix()]
    if not any(isinstance(block, Glossary) for block in blocks):
        blocks += book.notation([*derivations, *book.outside], "notation")
    return Document(book.title.removesuffix("."), lang, (Directive("off"), *blocks, Directive("on")))


class _Book:
    """A run of derivations from one topic is a chapter. `outside` are the lemmas that were not chosen."""

    def __init__(
        self, chosen: Sequence[Derivation], judge: Callable[[Derivation], Verdict], lang: str
    ) -> None:
        modules = dict.fromkeys(_module(each) for item in chosen for each in (item, *item.lemmas))
        self.words = Words(lang, ChainMap(*(getattr(module, "ASSUMPTIONS", {}) for module in modules)))
        self.chosen = chosen
        self.chapters = [list(group) for _, group in groupby(chosen, lambda item: item.topic)]
        self.numbers = {
            item: f"{chapter}.{number}" if self.chapters[1:] else str(number)
            for chapter, items in enumerate(self.chapters, 1)
            for number, item in enumerate(items, 1)
        }
        lemmas = dict.fromkeys(lemma for item in chosen for lemma in item.lemmas)
        self.outside = [lemma for lemma in lemmas if lemma not in self.numbers]
        self.numbers |= {lemma: f"A.{number}" for number, lemma in enumerate(self.outside, 1)}
        self.links = {item: Link(f"§{at}", _anchor(item, self.numbers)) for item, at in self.numbers.items()}
        self.writer = ResultWriter(self.words, self.links, judge)

    @property
    def title(self) -> str:
        if len(self.chosen) == 1:
            return self.chosen[0].paragraphs(self.words.lang)[0]
        if _is_whole_topic(self.chosen):
            return _paragraphs(_module(self.chosen[0]), self.words)[0]
        return self.words["Derivations"]

    def body(self) -> Iterator[Block]:
        contents = [Contents(self.words["Contents"])] if len(self.chosen) >= _FEWEST_FOR_CONTENTS else []
        if _is_whole_topic(self.chosen):
            yield from _opening(1, "", _paragraphs(_module(self.chosen[0]), self.words), "chapter-1")
        elif len(self.chosen) > 1:
            yield from _opening(1, "", [self.title], "title")
        yield from contents
        for number, items in enumerate(self.chapters, 1):
            topic, is_whole = _module(items[0]), _is_whole_topic(items)
            if self.chapters[1:]:
                text = _paragraphs(topic, self.words) if topic else [items[0].topic]
                yield from _opening(1, str(number), text if is_whole else text[:1], f"chapter-{number}")
            if is_whole:
                yield from self.notation(items, f"notation-{number}")
            for part, (name, group) in enumerate(groupby(items, lambda item: item.module), 1):
                module = sys.modules.get(name)
                if is_whole and module is not topic and hasattr(module, "INDONESIAN"):
                    yield from _opening(2, "", _paragraphs(module, self.words), f"part-{number}-{part}")
                for item in group:
                    yield from self._result(item)

    def appendix(self) -> Iterator[Block]:
        if self.outside:
            yield Heading(1 if self.chapters[1:] else 2, "", self.words("Results used"), "results-used")
            note = "These are stated here without their proofs; {} prints any of them in full."
            yield Paragraph(self.words(note, Code("actuproof derive")))
        for lemma in self.outside:
            yield from self._result(lemma)

    def notation(self, items: Sequence[Derivation], anchor: str) -> list[Block]:
        glossary = _glossary(items, self.words)
        return [Heading(2, "", self.words("Notation"), anchor), glossary] if glossary.entries else []

    def _result(self, item: Derivation) -> Iterator[Block]:
        number = self.numbers[item] if len(self.chosen) > 1 or item in self.outside else ""
        title = item.paragraphs(self.words.lang)[:1]
        yield from _opening(3 if number else 2, number, title, self.links[item].anchor)
        yield from self.writer.blocks(item, with_proof=item not in self.outside)


def _opening(level: int, number: str, paragraphs: list[str], anchor: str) -> Iterator[Block]:
    yield Heading(level, number, prose(paragraphs[0].removesuffix(".")), anchor)
    yield from (Paragraph(prose(paragraph)) for paragraph in paragraphs[1:])


def _is_whole_topic(items: Sequence[Derivation]) -> bool:
    return bool(items) and catalogue.is_built_in(items[0]) and list(items) == catalogue.topic(items[0].topic)


def _anchor(item: Derivation, numbers: dict[Derivation, str]) -> str:
    """The id, where it is safe in every format and names one result."""
    is_unique = sum(other.id == item.id for other in numbers) == 1
    return (
        item.id
        if is_unique and re.fullmatch(r"[a-z0-9-]+\.[A-Za-z0-9.-]+", item.id)
        else f"result-{numbers[item]}"
    )


def _module(item: Derivation) -> Any:
    return sys.modules.get(f"derive.topics.{item.topic}") if catalogue.is_built_in(item) else None


def _paragraphs(module: Any, words: Words) -> list[str]:
    text = words.pick(inspect.getdoc(module) or module.__name__, getattr(module, "INDONESIAN", ""))
    return re.split(r"\n\s*\n", text.strip())


def _glossary(items: Sequence[Derivation], words: Words) -> Glossary:
    """The standard symbols in use, then the topic's own."""
    inventory = Inventory(formula for item in items for formula in formulas_of(item))
    entries: dict[str, Spans] = {}
    for is_used, symbol, english, indonesian in STANDARD_SYMBOLS:
        if any(map(is_used, inventory.parts)):
            entries[symbol] = prose(words.pick(english, indonesian))
    uses = {use.func: use for use in (*inventory.functions, *inventory.definitions)}
    for module in dict.fromkeys(map(_module, items)):
        for key, meaning in getattr(module, "GLOSSARY", {}).items():
            if key in uses or key in inventory.parts or getattr(key, "func", None) in uses:
                entries[latex(uses.get(key, key))] = prose(words.pick(*meaning))
    return Glossary(tuple((Math(symbol), meaning) for symbol, meaning in entries.items()))
