"""Links between numbers, which hold if they hold within the rounding of their printed digits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in.typed import Node, atom, number
from derive.notation.latex_out import plain
from proofs.checker.knowledge import Binding, Knowledge, substitute, varying_letters
from proofs.checker.letters import life_symbols, own_atoms, stem
from proofs.checker.links import Link
from proofs.checker.results import Finding
from proofs.checker.tables import in_terms_of
from proofs.checker.trials import proved
from proofs.evaluation import Undecided, Undefined, approximate, value
from proofs.verify import prove_claim

__all__ = ["Calculation", "calculations", "lone_number", "significant_digits"]

_DEEPEST = 8  # definitions within definitions
_LOOSEST = sympy.Rational(1, 50)
"""Agreement that needs more slack than this, relative to the value, is not called a proof."""


def lone_number(side: Node) -> Node | None:
    inner = side.parts[0] if side.kind == "neg" else side
    return inner if inner.kind == "number" else None


def significant_digits(printed: Node) -> int:
    return len(re.sub(r"\D", "", printed.text).lstrip("0"))


def _half_unit(printed: Node) -> Any:
    decimals = len(re.sub(r"\D", "", printed.text.partition(".")[2])) + 2 * printed.text.endswith("%")
    return sympy.Rational(1, 2 * 10**decimals)


def _looks_exact(printed: Node) -> bool:
    """Counts, round amounts, rates and one plus a rate are meant exactly; 0.9524 and 18.165 are not."""
    if "." not in printed.text:
        return printed.content < 1000 or printed.content % 100 == 0
    return significant_digits(printed) < 3 or bool(
        re.fullmatch(r"(1\.[01]|0\.0)\d(5|25|75)?|\d\.\d5\\%", printed.text)
    )


@dataclass
class Calculation:
    """A link whose sides come to numbers. Each rounded number in them is a variable."""

    link: Link
    sides: list[Any] = field(default_factory=list)
    printed: dict[Any, Node] = field(default_factory=dict)
    used: list[Binding] = field(default_factory=list)
    identities: list[Any] = field(default_factory=list)  # rewritings, which the kernel must prove as well

    def variable(self, leaf: Node) -> Node:
        self.printed[letter := sympy.Dummy(real=True)] = leaf
        return atom(letter)

    def with_variables(self, node: Node, is_rounded: Any = lambda leaf: not _looks_exact(leaf)) -> Any:
        if node.kind == "pow":  # exponents and bounds count things
            return node.combine(
                self.with_variables(node.parts[0], is_rounded), self.with_variables(node.parts[1])
            )
        if node.parts:
            return node.combine(*(self.with_variables(part, is_rounded) for part in node.parts))
        return (self.variable(node) if node.kind == "number" and is_rounded(node) else node).value

    @property
    def centre(self) -> dict[Any, Any]:
        return {letter: leaf.content for letter, leaf in self.printed.items()}

    @property
    def is_fresh(self) -> bool:
        return all(binding.is_fresh for binding in self.used)

    def slack(self, middle: list[Any]) -> tuple[Any, Any]:
        """How far apart the sides may be: by the rounding of a stated result, and by that of all numbers."""
        results = [printed for side in (self.link.right, self.link.left) if (printed := lone_number(side))]
        is_whole = all(side == int(side) for side in middle) and not any(
            "." in leaf.text for leaf in self.printed.values()
        )
        if is_whole:
            return sympy.S.Zero, sympy.S.Zero
        stated = max(
            (
                _half_unit(leaf)
                for leaf in results
                if "." in leaf.text or "%" in leaf.text or leaf.content >= 10
            ),
            default=sympy.S.Zero,
        )
        gap, spread = self.sides[0] - self.sides[1], mpmath.mpf(0)
        for letter in gap.free_symbols:
            leaf = self.printed[letter]
            moved = (
                gap.xreplace(self.centre | {letter: leaf.content + way * _half_unit(leaf)}) for way in (1, -1)
            )
            spread += max(abs(approximate(other, {}) - (middle[0] - middle[1])) for other in moved)
        return stated, stated + sympy.Rational(mpmath.nstr(spread * 1.05, 3))

    def finding(self, seconds: float) -> Finding:
        left, right = (side.xreplace(self.centre) for side in self.sides)
        try:
            middle = [approximate(side, {}) for side in (left, right)]
            stated, allowed = self.slack(middle)
            is_apart = value(abs(left - right) - allowed, {}) > 0
        except (Undefined, Undecided):
            return Finding("unknown", "a side has no value that could be computed")
        gap, size = abs(middle[0] - middle[1]), max(map(abs, middle))
        if not is_apart:
            tolerance = sympy.S.Zero if left == right else stated if gap <= stated else allowed
            if tolerance > stated and gap > _LOOSEST * size and size > 20 * stated:
                return Finding("unknown", "the sides agree only if their numbers are very coarsely rounded")
            return self.proof(left, right, tolerance, seconds)
        if gap < 2 * stated and abs(middle[0]) > abs(middle[1]) and lone_number(self.link.right):
            return Finding("unknown", f"the value is {mpmath.nstr(middle[0], 10)}: cut off, not rounded")
        if (figure := lone_number(self.link.right)) and figure.text.isdigit() and gap < size / 100:
            zeros = len(figure.text) - len(figure.text.rstrip("0"))
            if zeros and 2 * gap <= 10**zeros:
                return Finding(
                    "unknown", f"the value is {mpmath.nstr(middle[0], 10)}: rounded to a round figure"
                )
        scales = (100, 1000, 10**6, 10**9) if min(map(abs, middle)) else ()
        if any(abs(size / min(map(abs, middle)) / scale - 1) < 1e-3 for scale in scales) and self.has_units():
            return Finding("unknown", "the sides differ by a power of ten, which may be a unit")
        digits = max(6, int(mpmath.log10(size / gap)) + 3, min(int(mpmath.log10(size)) + 3, 17))
        given = {plain(binding.subject): plain(binding.body.value) for binding in self.used}
        shown = [mpmath.nstr(side, digits, max_fixed=15).removesuffix(".0") for side in middle]
        return Finding(
            "refuted",
            "the sides differ by more than their printed digits allow",
            tuple(plain(binding.statement) for binding in self.used),
            {"values": given, "left": shown[0], "right": shown[1]},
            self.corrected(left, middle[0], seconds),
        )

    def has_units(self) -> bool:
        texts = [leaf.text for side in (self.link.left, self.link.right) for leaf in side.walk()]
        return not self.link.is_alone or any(text.endswith("%") for text in texts)

    def proof(self, left: Any, right: Any, tolerance: Any, seconds: float) -> Finding:
        if tolerance:
            claim = sympy.And(
                *(sympy.Le(gap, tolerance, evaluate=False) for gap in (left - right, right - left))
            )
        else:
            claim = sympy.Eq(left, right, evaluate=False)
        outcomes = [prove_claim(part, seconds=seconds / 2) for part in (*self.identities, claim)]
        if any(outcome.verdict != "proved" for outcome in outcomes):
            return Finding("unknown", "the numbers agree, but the kernel found no proof", points=1)
        note = f"within {plain(tolerance)}, which the printed digits allow" if tolerance else ""
        rewriting = tuple(hypothesis for outcome in outcomes[:-1] for hypothesis in outcome.hypotheses)
        return proved(
            claim,
            outcomes[-1],
            note,
            also=(*(binding.statement for binding in self.used), *rewriting),
            points=1,
        )

    def corrected(self, left: Any, right_value: Any, seconds: float) -> str | None:
        """The link with its stated result put right, to the same number of decimals."""
        stated = lone_number(self.link.right)
        if stated is None or not abs(right_value) < 1e30:
            return None
        unit, is_percent = 2 * _half_unit(stated), stated.text.endswith("%")
        units = int(mpmath.nint(abs(right_value) * unit.q))
        decimals = len(str(unit.q)) - 1 - 2 * is_percent
        digits = str(units).rjust(decimals + 1, "0")
        result = number(f"{digits[:-decimals]}.{digits[-decimals:]}" if decimals else digits, is_percent)
        result = Node("neg", (result,)) if right_value < 0 else result
        is_proved = self.proof(left, result.value, unit / 2, seconds).verdict == "proved"
        return replace(self.link, right=result).latex if is_proved else None


def calculations(link: Link, knowledge: Knowledge) -> Iterator[Calculation]:
    """Each way in which the link comes to numbers. A symbol may have both a value and a definition."""
    stated = link.left.value if lone_number(link.right) and not link.left.parts else None
    values = {key: binding for key, binding in knowledge.values.items() if key not in (ian.i, stated)}
    if not all(_may_close(side, knowledge) for side in link.sides):
        return
    first = _calculation(link, knowledge, [values, knowledge.definitions], values)
    if first:
        yield first
    second = _calculation(link, knowledge, [knowledge.definitions, values], values)
    if second and not (first and first.used == second.used):
        yield second


def _may_close(formula: Any, knowledge: Knowledge) -> bool:
    """A quick test, which spares writing out a formula that has a letter with no value."""
    if any(part.limits[0][2] == sympy.oo for part in formula.atoms(sympy.Sum)):
        return not formula.atoms(AppliedUndef) and not life_symbols(formula)
    return all(_has_value(item, knowledge, _DEEPEST) for item in own_atoms(formula))


def _has_value(item: Any, knowledge: Knowledge, depth: int) -> bool:
    if item in knowledge.values:
        return True
    binding = knowledge.definitions.get(item) or knowledge.definitions.get(stem(item))
    if binding is None or not depth:
        return False
    # The members of a sequence are known only once its index is written in.
    letters = {part for part in own_atoms(binding.body.value) if part.is_Symbol} - set(binding.parameters)
    return all(_has_value(letter, knowledge, depth - 1) for letter in letters)


def _calculation(
    link: Link, knowledge: Knowledge, tables: list[Any], values: dict[Any, Binding]
) -> Calculation | None:
    calculation = Calculation(link)
    known = {leaf.content for leaf in link.left.walk() if leaf.kind == "number"}
    known |= {binding.body.value + one for binding in knowledge.values.values() for one in (0, 1)}

    def is_rounded(leaf: Node) -> bool:
        """A decimal that first appears on the right was worked out, however round it looks."""
        is_worked_out = "." in leaf.text and leaf.content not in known and significant_digits(leaf) > 1
        return not _looks_exact(leaf) or is_worked_out

    def body_of(binding: Binding) -> Any:
        return calculation.with_variables(binding.body)

    rate = {ian.i: knowledge.values[ian.i]} if ian.i in knowledge.values and link.left.value != ian.i else {}
    for side in (link.left, link.right):
        if lone_number(side):
            calculation.sides.append(side.value)
            continue
        bound = varying_letters(side.value)
        formula = (
            calculation.with_variables(side, is_rounded)
            if side is link.right
            else calculation.with_variables(side)
        )
        formula = substitute(formula, tables, calculation.used, bound, body_of=body_of)
        for symbol in life_symbols(formula):
            if (rewritten := in_terms_of(symbol, list(values))) is None:
                return None
            calculation.identities.append(sympy.Eq(symbol, rewritten, evaluate=False))
            formula = formula.xreplace({symbol: rewritten})
        for last in (tables, [rate], tables):
            formula = substitute(formula, last, calculation.used, bound, body_of=body_of)
        if (
            formula.free_symbols - set(calculation.printed)
            or formula.atoms(AppliedUndef)
            or life_symbols(formula)
        ):
            return None
        calculation.sides.append(formula)
    return calculation
