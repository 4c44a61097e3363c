"""One derivation on the page: prose, definitions, hypotheses, statement, proof and verdict."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import sympy

from derive.catalogue import is_built_in
from derive.derivation import Derivation
from derive.notation.latex_out import conjuncts, latex, width
from derive.notation.operators import Assumption, ForAll
from derive.notation.sorts import sort_of
from derive.render.directives import declarations, is_ambiguous
from derive.render.formulas import KINDS, clauses
from derive.render.inventory import Inventory
from derive.render.model import (
    Block,
    Code,
    Display,
    Link,
    Math,
    Paragraph,
    Row,
    Spans,
    Strong,
    Verdict,
    joined,
)
from derive.render.proof import ProofWriter, conclusions
from derive.render.prose import prose
from derive.render.words import Words

__all__ = ["ResultWriter", "formulas_of"]

_WIDEST_INLINE = 14.0  # em: a longer hypothesis is displayed and labelled
_ASSUMPTIONS = {
    "udd": "UDD",
    "constant-force": "constant force",
    "constant-force-within-year": "constant force within each year",
    "de-moivre": "De Moivre's law",
    "makeham": "Makeham's law",
    "no-last-age": "no last age",
    "non-increasing": "survivors never increase",
}


def formulas_of(item: Derivation) -> list[Any]:
    return [*item.given, item.statement, *(step.claim for step in item.steps)]


class ResultWriter:
    """Remembers what the document has already defined and labelled, so that each is set out only once."""

    def __init__(
        self, words: Words, links: Mapping[Derivation, Link], judge: Callable[[Derivation], Verdict]
    ) -> None:
        self.words, self.links, self.judge = words, links, judge
        self.defined: dict[str, Any] = {}
        self.labelled: dict[Any, Link] = {}

    def blocks(self, item: Derivation, with_proof: bool = True) -> Iterator[Block]:
        say, verdict = self.words, self.judge(item)
        hypotheses = list(
            dict.fromkeys(given for given in (*item.given, *verdict.added) if given != sympy.true)
        )
        shown = [*(formulas_of(item) if with_proof else [item.statement]), *hypotheses]
        if verdict.holds:
            yield from declarations(shown, hypotheses)
        else:
            yield Paragraph(self._failure(verdict), "warning")
        if with_proof:
            yield from (Paragraph(prose(paragraph)) for paragraph in item.paragraphs(say.lang)[1:])
        yield from self._definitions(shown)
        yield from self._hypotheses(item, hypotheses)
        names: dict[Any, Spans] = {lemma: (link,) for lemma, link in self.links.items()}
        for given in filter(self.labelled.__contains__, hypotheses):
            # A step may name just one part of a hypothesis.
            names |= {
                part: self._reference(part, given) for part in (*given.atoms(Assumption, ForAll), given)
            }
        # A cited theorem is about particular processes and functions, which the checker cannot know.
        is_checkable = verdict.holds and not item.cites and not is_ambiguous(shown)
        writer = ProofWriter(item.proof, say, names, is_checkable, verdict.step or None)
        label = (
            "Axiom." if verdict.verdict == "cited" else "Result." if verdict.holds else "Claim, not proved."
        )
        yield Paragraph((Strong(say[label]),), "lead")
        yield from writer.statement(conclusions(item.proof), is_result=verdict.holds)
        if with_proof and item.steps:
            yield from writer.blocks((Strong(say["Proof." if verdict.holds else "Attempted proof."]),))
        yield Paragraph(joined(self._closing(item, verdict, with_proof), " "), "small")

    def _definitions(self, formulas: list[Any]) -> Iterator[Block]:
        rows = []
        for symbol in Inventory(formulas).definitions:
            if self.defined.get(latex(symbol)) != symbol:  # two topics may give one letter two meanings
                self.defined[latex(symbol)] = symbol
                rows.append(Row(latex(symbol), f":= {self.words.formula(symbol.definition())}"))
        if rows:
            yield Paragraph((Strong(self.words["Definitions." if rows[1:] else "Definition."]),), "lead")
            yield Display(tuple(rows))

    def _sorts(self, formulas: list[Any]) -> list[Spans]:
        inventory = Inventory(formulas)
        groups: dict[tuple[tuple[str, ...], str], list[str]] = {}
        for item in (*inventory.variables, *inventory.functions):
            sort = sort_of(item)
            regularity = "piecewise smooth" if sort.smooth else "continuous" if sort.continuous else ""
            traits = tuple(filter(None, (regularity, "random" * sort.random)))
            groups.setdefault((traits, sort.kind), []).append(latex(item))
        described = []
        for (traits, kind), letters in sorted(
            groups.items(), key=lambda group: list(KINDS).index(group[0][1])
        ):
            noun = () if traits and kind == "real" else (KINDS[kind][len(letters) > 1],)
            terms = [self.words[word] for word in (*traits, *noun)]
            phrase = self.words.pick(" ".join(terms), " ".join(reversed(terms)))
            described.append((*joined([(Math(letter),) for letter in letters], ", "), " " + phrase))
        return described

    def _hypotheses(self, item: Derivation, hypotheses: list[Any]) -> Iterator[Block]:
        say = self.words
        rows = [row for given in hypotheses if given not in self.labelled for row in self._label(given, item)]
        stated = self._listed([given for given in hypotheses if given in item.given])
        added = self._listed([given for given in hypotheses if given not in item.given])
        listed = (*joined(stated, "; "), ".") if stated else say("None." if not added else "None given.")
        sorts = joined(self._sorts([item.statement, *hypotheses]), "; ")
        more = say("Side conditions that the kernel added: {}.", joined(added, "; ")) if added else ()
        variables = say("Variables: {}.", sorts) if sorts else ()
        yield Paragraph(joined([(Strong(say["Hypotheses."]),), listed, more, variables], " "), "lead")
        if rows:
            yield Display(tuple(rows))

    def _label(self, given: Any, item: Derivation) -> list[Row]:
        """The rows that set out a hypothesis too long for a sentence; none for a short one."""
        is_short = all(width(part) <= _WIDEST_INLINE for part in conjuncts(given))
        if is_short and not given.has(ForAll, Assumption, sympy.Sum, sympy.Product, sympy.Integral):
            return []
        number = len(self.labelled) + 1
        # The anchor names the result, because a notebook has many documents on one page.
        link = self.labelled[given] = Link(f"H{number}", f"{self.links[item].anchor}.H{number}")
        parts = list(clauses(given))
        short = [part.formula for part in parts if not part.variables and width(latex(part.formula)) < 7]
        rest = [part for part in parts if part.formula not in short]
        rows = [Row("", r",\ ".join(conjuncts(sympy.And(*short))))] if short else []
        rows += [part.row(self.words) for part in rest]
        # Hypotheses have no relation sign in common, so they are set flush left.
        return [
            Row("", f"{row.left} {row.right}".strip(), row.reason, f"({link.text})", link.anchor * (at == 0))
            for at, row in enumerate(rows)
        ]

    def _reference(self, part: Any, given: Any) -> Spans:
        link = self.labelled[given]
        return (*self._name(part.name), " (", link, ")") if isinstance(part, Assumption) else (link,)

    def _name(self, name: str) -> Spans:
        english = _ASSUMPTIONS.get(name, name)
        return prose(self.words.pick(english, self.words[name if name in self.words.indonesian else english]))

    def _listed(self, hypotheses: Sequence[Any]) -> list[Spans]:
        """Short hypotheses in full, then the labels of the others, with runs closed up: H1–H4."""
        short = [given for given in hypotheses if given not in self.labelled]
        listed: list[Spans] = [(Math(part),) for part in conjuncts(*short)]
        named: dict[str, list[Spans]] = {}
        for given in hypotheses:
            if isinstance(given, Assumption):
                named.setdefault(given.name, []).append((self.labelled[given],))
        listed += [(*self._name(name), " (", *joined(labels, ", "), ")") for name, labels in named.items()]
        links = list(self.labelled.values())
        numbers = sorted(
            links.index(self.labelled[given])
            for given in hypotheses
            if given in self.labelled and not isinstance(given, Assumption)
        )
        starts = [number for number in numbers if number - 1 not in numbers]
        ends = [number for number in numbers if number + 1 not in numbers]
        runs: list[Spans] = [
            (links[start],) if start == end else (links[start], "–" if end > start + 1 else ", ", links[end])
            for start, end in zip(starts, ends, strict=True)
        ]
        return [*listed, joined(runs, ", ")] if runs else listed

    def _failure(self, verdict: Verdict) -> Spans:
        say = self.words
        if verdict.verdict == "unchecked":
            return Strong(say["Not checked."]), " ", say["No prover has seen these steps."]
        headline = (Strong(say["Refuted." if verdict.verdict == "refuted" else "Not proved."]),)
        place = say("Step {} fails:", str(verdict.step)) if verdict.step else say("The statement fails:")
        if (found := verdict.counterexample) and (found["values"] or found["left"]):
            values = "; ".join(f"{name} = {value}" for name, value in found["values"].items())
            sides = say(
                "the left side is {} and the right side is {}.", str(found["left"]), str(found["right"])
            )
            if not found["left"]:  # it is no comparison
                return joined([headline, place, say("it is false with {}.", values)], " ")
            return joined([headline, place, say("with {},", values) if values else (), sides], " ")
        cause = " ".join(verdict.cause.split()).removesuffix(".")
        return joined([headline, place, (f"{cause}.",)], " ") if cause else headline

    def _closing(self, item: Derivation, verdict: Verdict, with_proof: bool) -> Iterator[Spans]:
        say, count = self.words, len(item.steps)
        if verdict.verdict == "cited":
            theorem = say[item.cites]
            yield (Strong(say["Cited."]),)
            yield say("{} is taken as an axiom, without proof.", theorem[:1].upper() + theorem[1:])
        elif verdict.holds:
            yield (Strong(say["Proved."]),)
            few = {0: "", 1: "The kernel checked the step.", 2: "The kernel checked both steps."}
            yield say(few[count]) if count in few else say("The kernel checked all {} steps.", str(count))
            if verdict.axioms:
                yield say("Cited axioms: {}.", ", ".join(say[axiom] for axiom in verdict.axioms))
        else:
            yield self._failure(verdict)[:1]
        if with_proof and (lemmas := item.lemmas):
            used = [(link,) for lemma, link in self.links.items() if lemma in lemmas]
            yield say("Uses {}.", joined(used, ", "))
        if item.source:
            source = say.citation(item.source) if is_built_in(item) else item.source
            yield say("Source: {}.", prose(source.removesuffix(".")))
        yield (Code(" ".join(item.id.split())),)
