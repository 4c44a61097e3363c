"""Hypotheses and declarations, from `--assume` and from `actuproof:` comments."""

import re
from difflib import get_close_matches
from typing import Any

import sympy

from derive.notation import symbols as ian
from derive.notation.latex_in import Unreadable
from derive.notation.latex_in.layout import chains
from derive.notation.latex_in.meaning import Reader
from derive.notation.latex_in.reading import (
    declare,
    prepared,
    read_condition,
    refusing,
    syntax_of,
    without_delimiters,
)
from derive.notation.latex_in.typed import atom
from derive.notation.operators import ForAll, Tail
from derive.notation.sorts import real
from proofs.checker.givens import give
from proofs.checker.knowledge import Knowledge
from proofs.checker.letters import is_numeric, is_own, standard_symbols
from proofs.checker.settings import NAMED

__all__ = ["KINDS", "assume", "declare_letters"]

KINDS: dict[str, dict[str, Any]] = {
    **{kind: {} for kind in ("real", "integer", "function")},
    **{kind: {"kind": kind} for kind in ("vector", "matrix", "definite")},
    "random": {"random": True},
}
_FOR_ALL = re.compile(
    r"\\forall(?:\\,|\s)*(?P<letters>.*?)(?:,\\ (?P<where>.*?))?:\\ (?P<claim>.*)", re.DOTALL
)
_ORDER = re.compile(r"(?P<value>.*) = O(?:\\left)?\((?P<bound>.*?)(?:\\right)?\)", re.DOTALL)


def _items(text: str) -> list[str]:
    """The parts between commas that stand outside all brackets."""
    parts, depth = [""], 0
    for piece in re.findall(r"\\.|.", text, re.DOTALL):
        depth += (piece in "([{") - (piece in ")]}")
        parts.append("") if piece == "," and not depth else parts.append(parts.pop() + piece)
    return [part.strip() for part in parts if part.strip()]


def _name(text: str) -> str:
    return re.sub(r"[\s_]+", "-", text.strip().lower()).replace("demoivre", "de-moivre")


def assume(text: str, knowledge: Knowledge) -> None:
    """Add named assumptions, conditions and given values, separated by commas. Raises Unreadable."""
    parts = _items(text)
    knowledge.assumed += [NAMED[_name(part)] for part in parts if _name(part) in NAMED]
    rest = [part for part in parts if _name(part) not in NAMED]
    if parts and not rest:
        return
    text = without_delimiters(text if rest == parts else ", ".join(rest)).strip()
    if not re.search(r"[=<>≤≥≠\\]", text):
        nearest = get_close_matches(_name(text), NAMED, 1)
        hint = f"did you mean {nearest[0]}?" if nearest else f"give a condition, or one of {', '.join(NAMED)}"
        raise Unreadable(f"“{text}” is no assumption that is known; {hint}")
    with refusing():
        if not _bind(text, knowledge):
            for part in sympy.And.make_args(_hypothesis(text, knowledge)):
                if part == sympy.false or (part.is_Relational and part.func(*part.args) == sympy.false):
                    raise Unreadable("it is never true")
                _adopt(part, knowledge)


def _bind(text: str, knowledge: Knowledge) -> bool:
    """Take `i = 0.05` or `K = 1 - k` with its digits, if the text is made of such bindings."""
    found = (
        chains(prepared(text, knowledge.scope))
        if r"\forall" not in text and not _ORDER.fullmatch(text)
        else []
    )
    if not found or any(
        [sign.text for sign in chain.signs] != ["="] or not chain.sides[0] for chain in found
    ):
        return False
    if any(
        part for chain in found for part in chain.conditions if not any(token.text == "=" for token in part)
    ):
        return False
    for chain in found:
        rows = [syntax_of(side, knowledge.scope) for side in chain.sides]
        reader = Reader(knowledge.scope, rows)
        left, right = map(reader.expression, rows)
        _adopt(sympy.Eq(left.value, right.value, evaluate=False), knowledge, right)
    return True


def _adopt(hypothesis: Any, knowledge: Knowledge, body: Any = None) -> None:
    equation = (
        hypothesis.claim
        if isinstance(hypothesis, ForAll) and hypothesis.condition == sympy.true
        else hypothesis
    )
    if isinstance(equation, sympy.Eq):
        left, right = equation.args
        is_general = equation is not hypothesis and set(left.args) == set(hypothesis.variables)
        if (
            is_own(left)
            and (is_general or (equation is hypothesis and left.is_Symbol))
            and not right.has(left.func if left.args else left)
        ):
            give(left, body or atom(right), knowledge, is_assumed=True)
            if not is_numeric(right) and (not is_general or set(left.args) <= right.free_symbols):
                return
        elif (
            equation is hypothesis and (left in standard_symbols(left) or is_own(left)) and is_numeric(right)
        ):
            give(left, body or atom(right), knowledge, is_assumed=True)
    knowledge.assumed.append(hypothesis)


def _hypothesis(text: str, knowledge: Knowledge) -> Any:
    def condition(part: str) -> Any:
        return read_condition(prepared(part, knowledge.scope), knowledge.scope)

    if quantified := _FOR_ALL.fullmatch(text):
        letters = [declare(letter, knowledge.scope.copy()) for letter in _items(quantified["letters"])]
        where = condition(quantified["where"]) if quantified["where"] else True
        return ForAll(letters, where, _hypothesis(quantified["claim"], knowledge))
    if order := _ORDER.fullmatch(text):
        value, bound = condition(f"{order['value']} = {order['bound']}").args
        if bound.is_Pow and bound.exp.is_Symbol:
            return Tail(value, bound.exp, bound.base)
    return condition(text)


def declare_letters(kind: str, text: str, knowledge: Knowledge) -> None:
    """These spellings are the author's own, with no standard meaning, and are of one of the `KINDS`."""
    for spelling in _items(text):
        letter = ian.i if spelling == "i" else declare(spelling, knowledge.scope, **KINDS[kind])
        if letter.is_Symbol and letter != real("i") and not KINDS[kind]:
            knowledge.scope.whole[letter.name] = kind == "integer"
