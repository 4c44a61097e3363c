"""Relating ranges that have one body and different bounds, by splitting them."""

from proofs.kernel.terms import BINDERS, INF, Term, Variable, make
from proofs.search.draft import Draft, found_in

SPLITTABLE = ("sum", "product", "integral")


def as_written(term: Term) -> list[Term]:
    """The outermost binders of a term."""
    return found_in(term, lambda part: part.op in BINDERS, (*BINDERS, "if"))


def ranges_in(draft: Draft, term: Term) -> list[Term]:
    return found_in(
        draft.context.normal(term).term(), lambda part: part.op in (*SPLITTABLE, "ito"), (*BINDERS, "if")
    )


def end_of(atom: Term) -> Term:
    """The first point past the range."""
    return atom.args[2] if atom.op == "integral" or atom.args[2] is INF else atom.args[2] + 1


def with_bounds(atom: Term, low: Term, high: Term) -> Term:
    return make(atom.op, atom.args[0], low, high, data=atom.data)


def cut(draft: Draft, whole: Term, point: Term, prefer: Term) -> bool:
    with draft.attempt():
        return draft.rewrite(draft.do("split", whole, point), prefer)
    return False


def align(draft: Draft, term: Term, t: Variable | None = None) -> None:
    """Start like ranges from one point, then cut off what lies past a nearby end.

    Under a binder of t, ranges are compared only with those that move with t in the same way.
    """
    for group in _groups(draft, term, t):
        start = group[0].args[1]
        for atom in group:
            if draft.holds("le", atom.args[1], start):
                start = atom.args[1]
        for atom in group:
            if atom.args[1] is start:
                continue
            if draft.holds("le", start, atom.args[1]):
                cut(draft, with_bounds(atom, start, atom.args[2]), atom.args[1], atom)
            else:
                draft.undecided.append(make("le", start, atom.args[1]))
    for group in _groups(draft, term, t):
        finite = [atom for atom in group if atom.args[2] is not INF]
        for atom in finite:
            gaps = {other: draft.context.normal(atom.args[2] - other.args[2]) for other in finite}
            near = [
                other
                for other, gap in gaps.items()
                if other is not atom
                and other.args[1] is atom.args[1]
                and (
                    gap.value() is not None or t is not None and t in other.free and t not in gap.term().free
                )
                and draft.holds("le", -gap.term())
            ]
            if near:
                cut(draft, atom, end_of(max(near, key=lambda other: gaps[other].value() or 0)), atom)


def _groups(draft: Draft, term: Term, t: Variable | None) -> list[list[Term]]:
    groups: dict[object, list[Term]] = {}
    for atom in ranges_in(draft, term):
        if atom.op in SPLITTABLE:
            moving = [t in end.free for end in atom.args[1:]]
            groups.setdefault((atom.op, atom.args[0], moving[0], any(moving)), []).append(atom)
    return [group for group in groups.values() if len(group) > 1]


def as_tails(draft: Draft, term: Term, t: Variable) -> None:
    """Write a range that grows with t as the whole, less a tail that vanishes."""
    for atom in ranges_in(draft, term):
        _, low, high = atom.args
        if atom.op in ("sum", "integral") and t in high.free and t not in low.free | atom.args[0].free:
            whole = with_bounds(atom, low, INF)
            if draft.context.is_defined(whole):
                cut(draft, whole, end_of(atom), atom)


def shorten(draft: Draft, term: Term) -> None:
    """Cut first terms off sums that are longer than another by a constant."""
    sums = [atom for atom in ranges_in(draft, term) if atom.op == "sum"]
    finite = [atom for atom in sums if atom.args[2] is not INF]
    for atom in finite:
        if step := int(
            max(draft.context.normal(_length(atom) - _length(other)).value() or 0 for other in finite)
        ):
            cut(draft, atom, atom.args[1] + step, atom)


def _length(atom: Term) -> Term:
    return atom.args[2] - atom.args[1]


def are_as_long(draft: Draft, first: Term, second: Term) -> bool:
    if first.op != second.op or INF in (first.args[2], second.args[2]):
        return first.op == second.op and first.args[2] is second.args[2]
    return draft.context.normal(_length(first) - _length(second)).is_zero()


def trim(draft: Draft, term: Term) -> None:
    """Cut sums whose bounds differ by constants down to the range that they share."""
    for side in (1, 2):
        sums = [atom for atom in ranges_in(draft, term) if atom.op == "sum" and atom.args[side] is not INF]
        for atom in sums:
            gaps = (draft.context.normal(other.args[side] - atom.args[side]).value() or 0 for other in sums)
            if step := int((max if side == 1 else min)(gaps)):
                cut(draft, atom, (atom.args[1] if side == 1 else end_of(atom)) + step, atom)
