"""Derivations laid out as chapters: notation, results in order, and the lemmas that they use."""

import inspect
import re
import sys
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Sequence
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
    modules = dict.fromkeys(_module(each) for item in derivations for each in (item, *item.lemmas))
    words = Words(lang, ChainMap(*(getattr(module, "ASSUMPTIONS", {}) for module in modules)))
    chapters = [list(group) for _, group in groupby(derivations, lambda item: item.topic)]
    numbers = {
        item: f"{chapter}.{number}" if len(chapters) > 1 else str(number)
        for chapter, items in enumerate(chapters, 1)
        for number, item in enumerate(items, 1)
    }
    outside = list(
        dict.fromkeys(lemma for item in derivations for lemma in item.lemmas if lemma not in numbers)
    )
    numbers |= {lemma: f"A.{number}" for number, lemma in enumerate(outside, 1)}
    links = {item: Link(f"§{number}", _anchor(item, numbers)) for item, number in numbers.items()}
    writer = ResultWriter(words, links, judge or (lambda _: Verdict()))

    def result(item: Derivation, with_proof: bool = True) -> Iterator[Block]:
        number = numbers[item] if len(derivations) > 1 or item in outside else ""
        yield Heading(
            3 if number else 2, number, prose(item.paragraphs(lang)[0].removesuffix(".")), links[item].anchor
        )
        yield from writer.blocks(item, with_proof)

    blocks: list[Block] = [Directive("off")]
    contents = [Contents(words["Contents"])] if len(derivations) >= _FEWEST_FOR_CONTENTS else []
    title = derivations[0].paragraphs(lang)[0] if len(derivations) == 1 else words["Derivations"]
    for number, items in enumerate(chapters, 1):
        is_whole = items[0].topic in catalogue.TOPICS and items == catalogue.topic(items[0].topic)
        heading, *introduction = _paragraphs(_module(items[0]), words) if is_whole else [items[0].topic]
        if len(chapters) > 1:
            blocks += contents * (number == 1)
        if is_whole or len(chapters) > 1:
            shown = str(number) if len(chapters) > 1 else ""
            blocks.append(Heading(1, shown, prose(heading.removesuffix(".")), f"chapter-{number}"))
            blocks += [Paragraph(prose(paragraph)) for paragraph in introduction]
        if len(chapters) == 1:
            title = heading if is_whole else title
            blocks += contents
        if is_whole and (glossary := _glossary(items, words)).entries:
            blocks += [Heading(2, "", words("Notation"), f"notation-{number}"), glossary]
        for part, (name, group) in enumerate(groupby(items, lambda item: item.module), 1):
            module = sys.modules.get(name)
            if is_whole and module is not _module(items[0]) and hasattr(module, "INDONESIAN"):
                heading, *introduction = _paragraphs(module, words)
                blocks.append(Heading(2, "", prose(heading.removesuffix(".")), f"part-{number}-{part}"))
                blocks += [Paragraph(prose(paragraph)) for paragraph in introduction]
            blocks += [block for item in group for block in result(item)]
    if outside:
        blocks.append(Heading(1 if len(chapters) > 1 else 2, "", words("Results used"), "results-used"))
        note = "These are stated here without their proofs; {} prints any of them in full."
        blocks.append(Paragraph(words(note, Code("actuproof derive"))))
        blocks += [block for lemma in outside for block in result(lemma, with_proof=False)]
    if not any(isinstance(block, Glossary) for block in blocks):
        glossary = _glossary([*derivations, *outside], words)
        blocks += [Heading(2, "", words("Notation"), "notation"), glossary] if glossary.entries else []
    return Document(title.removesuffix("."), lang, (*blocks, Directive("on")))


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


def _glossary(items: Iterable[Derivation], words: Words) -> Glossary:
    """The standard symbols in use, then the topic's own."""
    items = list(items)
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
