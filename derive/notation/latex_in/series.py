"""Sums and products written with dots: finds the general term, and checks it against every term shown."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import S, oo
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.typed import Node, atom, ranged

__all__ = ["filled_in"]

_COUNTING = (*"nmktxysrhuwTN", "omega")
_NO_PATTERN = "the terms around the dots show no single pattern"


def _plain(term: Any) -> Any:
    """The term without the factors that an author leaves out because they are 1."""
    for symbol in term.atoms(ian.Survival, ian.PureEndowment):
        if (symbol.time if isinstance(symbol, ian.Survival) else symbol.term) == 0:
            term = term.xreplace({symbol: S.One})
    return sympy.powsimp(sympy.expand_mul(term, deep=False) if term.is_Add else term, combine="exp")


def _same(first: Any, second: Any) -> bool:
    first, second = _plain(first), _plain(second)
    return first == second or sympy.expand(first - second) == 0


def _is_count(value: Any) -> bool:
    """Whether it is made of numbers and counting letters alone, so that it may step by equal amounts."""
    is_linear = all(part.exp == -1 for part in value.atoms(sympy.Pow)) and not value.atoms(sympy.Function)
    return is_linear and all(letter.is_integer or letter.name in _COUNTING for letter in value.free_symbols)


def _moving(old: Any, new: Any, step: Any) -> Any:
    """What is `old` at step 0 and `new` at step 1, each index moving evenly. None if they differ in kind."""
    if old == new:
        return old
    if not old.atoms(sympy.Function) and not new.atoms(sympy.Function):
        return old + step * (new - old)
    if old.func != new.func or len(old.args) != len(new.args):
        return None
    pairs = [item.args for item in (old, new)]
    if old.is_Add or old.is_Mul:
        pairs = [
            sorted(parts, key=lambda part: (type(part).__name__, str(part.as_coeff_Mul()[0])))
            for parts in pairs
        ]
    parts = [_moving(before, after, step) for before, after in zip(*pairs, strict=True)]
    return None if None in parts else old.func(*parts)


def _shape(term: Any) -> tuple[Any, dict[Any, Any]]:
    """The amount, and the exponent of each other factor."""
    amount = S.One
    powers: dict[Any, Any] = {}
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if _is_count(factor):
            amount *= factor
        else:
            powers[base] = powers.get(base, 0) + exponent
    return amount, powers


def _is_factor(base: Any) -> bool:
    """Whether it may be the ratio of a geometric series, as v, 1 + i and p_x may."""
    return not base.atoms(AppliedUndef) and not (base.is_Add and base.has(ian.Survival))


def _between(first: Any, second: Any, step: Any) -> Iterator[Any]:
    """Terms that are `first` at step 0 and `second` at step 1, with every number moving evenly."""
    (amount, powers), (next_amount, next_powers) = _shape(first), _shape(second)
    general = S.One
    for base in sorted(next_powers, key=sympy.default_sort_key):
        kin = [old for old in powers if old not in next_powers and _moving(old, base, step) is not None]
        old = base if base in powers else min(kin, key=sympy.default_sort_key, default=None)
        if old is None and isinstance(base, ian.Survival | ian.PureEndowment):
            old = base.changed(**{"time" if isinstance(base, ian.Survival) else "term": 0})
            powers[old] = next_powers[base]
        exponent, moving = powers.pop(old, 0), base if old is None else _moving(old, base, step)
        if not (old or _is_factor(base)):
            return
        general *= moving ** (exponent + step * (next_powers[base] - exponent))
    for base, exponent in powers.items():
        if not _is_factor(base):
            return
        general *= base ** (exponent * (1 - step))
    yield (amount + step * (next_amount - amount)) * general
    if amount != 0 and next_amount != amount:
        yield amount * (next_amount / amount) ** step * general


def _positions(general: Any, step: Any, term: Any) -> Iterator[Any]:
    """Where in the series a term might stand."""
    moving = [
        part for part in sympy.preorder_traversal(general) if part.has(step) and part.is_polynomial(step)
    ]
    numbers = {part for part in sympy.preorder_traversal(term) if not part.atoms(sympy.Function)} | {
        S.One,
        S.Zero,
    }
    for part in dict.fromkeys(moving):
        slope = sympy.expand(part).coeff(step)
        if slope != 0 and not sympy.expand(part - slope * step).has(step):
            for value in sorted(numbers, key=sympy.default_sort_key):
                position = sympy.expand((value - part.subs(step, 0)) / slope)
                is_whole = all(c.is_Integer for c in position.as_coefficients_dict().values())
                is_whole &= (
                    not position.has(ian.i)
                    and position.free_symbols <= term.free_symbols | general.free_symbols
                )
                if is_whole and not (position.is_Number and position < 2) and position.is_polynomial():
                    yield position


def _generals(head: Sequence[Any], tail: Sequence[Any], step: Any) -> Iterator[Any]:
    """Guesses at the general term, each with the last term before the dots at step 1."""
    if len(head) > 1:
        yield from _between(head[-2], head[-1], step)
    for last in tail[:1]:
        for letter in sorted(last.free_symbols - head[-1].free_symbols, key=str):
            for shift in (0, 1, -1, 2):
                yield last.xreplace({letter: step + shift})
        if len(head) == 1:
            for unit in (last.func(*head[-1].args),) if last.func == head[-1].func and last.args else ():
                moved = [a if a == b else a + step - 1 for a, b in zip(unit.args, last.args, strict=False)]
                yield last.func(*moved)


def _run(general: Any, step: Any, terms: Sequence[Any], start: Any, direction: int) -> int:
    """How many of the terms, in turn, are those of the series from `start` on."""
    for count, term in enumerate(terms):
        if not _same(general.xreplace({step: S(start + direction * count)}), term):
            return count
    return len(terms)


def _looks_alike(term: Any, general: Any) -> bool:
    def kinds(value: Any) -> set[Any]:
        return {base.func if isinstance(base, sympy.Function) else base for base in _shape(value)[1]}

    return (
        kinds(term) == kinds(general)
        and term.could_extract_minus_sign() == general.could_extract_minus_sign()
    )


def filled_in(kind: str, before: Sequence[Node], after: Sequence[Node], step: sympy.Symbol) -> list[Node]:
    """The terms of a `sum` or the factors of a `prod`, with the dots between the two lists resolved."""
    head, tail = [node.value for node in before], [node.value for node in after]
    if not head or any(term.has(step) for term in (*head, *tail)):
        raise Unreadable(_NO_PATTERN)
    found = []
    for general in _generals(head, tail, step):
        shown = _run(general, step, head[::-1], 1, -1) if general.has(step) else 0
        if not shown:
            continue
        if shown < len(head):  # a term left over must be of another kind, and not one after a gap
            stray = head[-shown - 1]
            if _looks_alike(stray, general) or _run(general, step, [stray], -shown, 1):
                continue
        ends = (
            [(at, _run(general, step, tail, at, 1)) for at in _positions(general, step, tail[0])]
            if tail
            else []
        )
        position, closing = max(ends, key=lambda end: end[1], default=(oo, 0))
        if closing < len(tail) and (_looks_alike(tail[closing], general) or not closing):
            continue
        if closing or shown > (1 if _shape(general)[1] and _shape(head[-1])[0] == _shape(head[-2])[0] else 2):
            found.append(
                (shown + closing, general, shown, position + closing - 1 if closing else oo, closing)
            )
    if not found:
        raise Unreadable(_NO_PATTERN)
    _, general, shown, last, closing = max(found, key=lambda candidate: candidate[0])
    # Count from 0, or from 1 where that makes the term simpler: v^k, not v^(k+1).
    counted = {start: general.xreplace({step: step - start + 2 - shown}) for start in (0, 1)}
    counted = {start: _tidy(term) for start, term in counted.items()}
    start = min(counted, key=lambda at: sympy.count_ops(counted[at]))
    series = ranged(kind, step, atom(counted[start]), atom(start), atom(last + shown - 2 + start))
    return [*before[: len(head) - shown], series, *after[closing:]]


def _tidy(term: Any) -> Any:
    """Counts multiplied out, so that 1 + (k - 1) is k."""
    if _is_count(term):
        return sympy.expand(term)
    return term.func(*map(_tidy, term.args)) if term.args else term
