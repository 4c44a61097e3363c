"""A displayed block as a reader sees it: rows, columns, chains of relations, and their conditions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from derive.notation.latex_in.decoration import SPACES, WORDS
from derive.notation.latex_in.shapes import CLOSERS, OPENERS
from derive.notation.latex_in.spelling import CONNECTIVES, RELATIONS
from derive.notation.latex_in.tokens import Token, spelled

__all__ = ["Chain", "chains", "trimmed"]

_ROWS = re.compile(
    r"\\begin\{(equation|displaymath|math|dmath|(fl)?align(ed)?(at)?|(IEEE)?eqnarray|gather(ed)?|split"
    r"|multline(d)?|subequations|array)\}"
)
_OPERATORS = ("+", "-", "/", r"\cdot")
_PUNCTUATION = (*SPACES, ",", ".", ";", ":", "?", "&")
_CONDITIONAL = re.compile(r"\b(for|if|when|whenever|provided|untuk|jika|bila|forall)\b", re.IGNORECASE)
_EXPLAINING = re.compile(r"\b(where|with|dengan|dimana|di mana)\b", re.IGNORECASE)
_EQUATION_NUMBER = re.compile(r"\((\d+(\.\d+)*[a-z]?|[a-z]|[ivx]+|(\\cdot|\\star|\\dagger)+)\)")


@dataclass
class Chain:
    """Sides with a relation sign between each two. The first side is empty if the chain goes on from above.

    `lead` holds the words or the arrow before it, and `doubts` reasons to think that it is not all there.
    """

    sides: list[list[Token]]
    signs: list[Token]
    lead: str = ""
    conditions: list[list[Token]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    remarks: str = ""


@dataclass
class _Piece:
    tokens: list[Token]
    joint: list[Token]  # what separates it from the piece before

    @property
    def words(self) -> str:
        """The remarks, and the names of the commands, with any arrow as `implies`."""
        named = (token.inner[0].text if token.text == WORDS else token.text for token in self.joint)
        return " ".join("implies" if word == r"\to" else word.lstrip("\\") for word in named if len(word) > 1)


def trimmed(tokens: Sequence[Token], texts: Sequence[str] = _PUNCTUATION) -> list[Token]:
    """Without spaces and punctuation at the end, and without spaces at the start."""
    kept = [
        at
        for at, token in enumerate(tokens)
        if token.text not in texts
        and (token.text != "{" or token.inner or (at and tokens[at - 1].text in "^_"))
    ]
    if not kept:
        return []
    start = kept[0] - (
        kept[0] > 0 and (tokens[kept[0] - 1].text == "." or tokens[kept[0]].text in ("_", "^"))
    )
    return list(tokens[start : kept[-1] + 1])


def _with_depth(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    depth = 0
    for token in tokens:
        depth = max(depth - (token.text in CLOSERS), 0)
        yield depth, token
        depth += token.text in OPENERS


def _has_relation(tokens: Sequence[Token]) -> bool:
    return any(not depth and token.text in (*RELATIONS, r"\in") for depth, token in _with_depth(tokens))


def _flattened(tokens: Sequence[Token]) -> list[Token]:
    flat: list[Token] = []
    for token in tokens:
        inner = list(token.inner)
        if token.text.endswith(("array}", "at}")) and "eqnarray" not in token.text.replace("IEEEeqn", ""):
            inner = inner[1:]  # the columns' layout
        if len(inner) > 2 and inner[0].text == "[" and inner[1].text in "tbc" and inner[2].text == "]":
            inner = inner[3:]
        is_braced = bool(flat) and flat[-1].text == r"\{" and bool(_ROWS.fullmatch(token.text))
        if is_braced or token.text.endswith("cases}"):
            flat = flat[: len(flat) - is_braced]
            if not _has_relation(_split(_split(inner, "\\\\")[0], "&")[0]) and "&" in (t.text for t in inner):
                flat.append(token.reading(r"\begin{cases}", inner))
            else:  # a system of equations
                flat += _flattened(inner)
        elif _ROWS.fullmatch(token.text) or (token.text == "{" and len(trimmed(tokens)) == 1 and inner):
            flat += _flattened(inner)
        else:
            flat.append(token)
    return flat


def _split(tokens: Sequence[Token], separator: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        parts.append([]) if token.text == separator else parts[-1].append(token)
    return parts


def _is_open(tokens: Sequence[Token]) -> bool:
    solid = trimmed(tokens, tuple(SPACES))
    is_script = len(solid) > 1 and solid[-2].text in ("^", "_")
    return bool(solid) and solid[-1].text in (*_OPERATORS, *RELATIONS) and not is_script


def _columns(row: Sequence[Token]) -> list[list[Token]]:
    """The row's cells, joined in the pairs that an alignment makes."""
    columns: list[list[Token]] = [[]]
    for position, cell in enumerate(_split(row, "&")):
        goes_on = _is_open(columns[-1]) or (
            trimmed(cell) and trimmed(cell)[0].text in _OPERATORS and not _has_relation(cell)
        )
        if position and position % 2 == 0 and trimmed(columns[-1]) and not goes_on:
            columns.append([])
        columns[-1] += cell
    return columns


def _without_number(tokens: list[Token]) -> list[Token]:
    """The row without an equation number that was typed after a wide space or a stop."""
    while tokens and tokens[-1].text in _PUNCTUATION:
        tokens = tokens[:-1]
    start = max((at for at, token in enumerate(tokens) if token.text == "("), default=0)
    before = [token.text for token in tokens[:start] if token.text not in (r"\,", r"\ ", r"\;")]
    is_number = _EQUATION_NUMBER.fullmatch("".join(token.text for token in tokens[start:]))
    if is_number and before and before[-1] in (r"\quad", ",", ".", r"\dots", "&"):
        tokens = tokens[:start]
        while (
            before[-1] == r"\dots"
            and tokens[-1].text in (*SPACES, r"\dots")
            and before[-2:-1] not in (["+"], [","])
        ):
            tokens = tokens[:-1] or [Token(",")]  # a row of dots that leads the eye to the number
    return tokens


def _statements(tokens: Sequence[Token]) -> Iterator[tuple[int, list[Token]]]:
    """Each column of each row, joined to the one above where it only carries on an expression."""
    found: list[tuple[int, list[Token]]] = []
    for row in _split(_flattened(tokens), "\\\\"):
        is_indented = "&" not in (token.text for token in row) or not trimmed(_split(row, "&")[0])
        for column, cell in enumerate(_columns(_without_number(row))):
            solid = trimmed(cell)
            above = next((tokens for place, tokens in reversed(found) if place == column), None)
            if not solid:
                continue
            if above is not None and _carries_on(above, solid, is_indented):
                repeats_sign = _is_open(above) and above[-1].text == solid[0].text
                above += solid[repeats_sign:]
            else:
                found.append((column, solid))
    yield from found


def _carries_on(above: list[Token], row: list[Token], is_indented: bool) -> bool:
    if _is_open(above):
        return True
    if row[0].text in RELATIONS or not is_indented:
        return False
    is_unclosed = sum((token.text in OPENERS) - (token.text in CLOSERS) for token in above) > 0
    return is_unclosed or (row[0].text in _OPERATORS and (row[0].text != "-" or not _has_relation(row)))


def _is_prose(tokens: Sequence[Token], at: int) -> bool:
    """Whether upright words are a remark, and not the name of a quantity."""
    words = tokens[at].inner[0].text
    if CONNECTIVES.fullmatch(words.strip(" ,")) or not words.strip()[:1].isalpha():
        return True
    before, after = trimmed(tokens[:at], tuple(SPACES)), trimmed(tokens[at + 1 :], tuple(SPACES))
    starts = not before or _is_open(before) or before[-1].text in (",", ";", r"\implies")
    if starts and (after[0].text in (*_OPERATORS, *RELATIONS, "_", "^", "(", "[") if after else before):
        return False
    if before and before[-1].text in ("_", "^"):
        return False
    is_spaced = at > 0 and tokens[at - 1].text in (r"\quad", r"\ ", r"\;")
    return (
        " " in words or (words.islower() and words not in ("var", "exp", "ln")) or (is_spaced and not after)
    )


def _separates(tokens: Sequence[Token], at: int) -> bool:
    token, following = tokens[at], tokens[at + 1] if at + 1 < len(tokens) else None
    if token.text == WORDS:
        return _is_prose(tokens, at)
    if token.text == ",":
        return not (
            following and following.text.isdigit() and not following.gap and tokens[at - 1].text.isdigit()
        )
    if token.text == ".":
        return following is None or following.text in (r"\quad", WORDS)
    return token.text in (";", ":", r"\quad", r"\implies", r"\to", r"\forall", r"\land")


def _pieces(tokens: Sequence[Token]) -> list[_Piece]:
    pieces = [_Piece([], [])]
    for at, (depth, token) in enumerate(_with_depth(tokens)):
        if depth or not _separates(tokens, at):
            pieces[-1].tokens.append(token)
        elif trimmed(pieces[-1].tokens):
            pieces.append(_Piece([], [token]))
        else:
            pieces[-1].joint.append(token)
    joined: list[_Piece] = []
    for piece in pieces:
        if joined and trimmed(piece.tokens) and _belongs(joined[-1].tokens, piece):
            joined[-1].tokens += piece.joint + piece.tokens
        else:
            joined.append(piece)
    return joined


def _belongs(before: list[Token], piece: _Piece) -> bool:
    """Whether what looked like a break is only a wide space, or a comma in a list."""
    joint, solid = {token.text for token in piece.joint}, trimmed(piece.tokens)
    if joint == {r"\quad"}:
        if _is_open(before) or solid[0].text in RELATIONS or not _has_relation(before):
            return True
        if solid[0].text in _OPERATORS:
            return solid[0].text != "-" or not _has_relation(solid)
        return not _has_relation(solid) and solid[0].text not in ("(", "[", r"\dots")
    if joint == {","}:
        is_letter = len(trimmed(before)) == 1 and not any(token.text == "=" for token in solid)
        return is_letter or (not _has_relation(solid) and solid[0].text != "(")
    return False


def _chain(piece: _Piece) -> Chain:
    chain = Chain([[]], [], piece.words)
    for depth, token in _with_depth(trimmed(piece.tokens)):
        if depth or token.text not in RELATIONS:
            chain.sides[-1].append(token)
        else:
            chain.signs.append(token)
            chain.sides.append([])
    chain.sides = [trimmed(side, tuple(SPACES)) for side in chain.sides]
    return chain


def is_range(tokens: Sequence[Token]) -> bool:
    """Whether the tokens list values, as in `k = 0, 1, \\dots`, or name a set."""
    outer = "".join(token.text for depth, token in _with_depth(tokens) if not depth)
    return bool(re.search(r"\\in(?!t|fty)|,\\dots|=\d,\d,\d(,|$)", outer)) or any(
        not depth and token.text == "," and _separates(tokens, at)
        for at, (depth, token) in enumerate(_with_depth(tokens))
    )


def _is_condition(piece: _Piece) -> bool:
    solid = trimmed(piece.tokens)
    if solid[0].text == "(" and solid[-1].text == ")" and _has_relation(solid[1:-1]):
        return True
    if not _has_relation(solid):
        return False
    is_bound = not any(token.text in ("=", "_", r"\approx", r"\coloneqq") for token in solid)
    return is_bound or is_range(solid) or bool(_CONDITIONAL.search(piece.words))


def chains(tokens: Sequence[Token]) -> list[Chain]:
    """The chains of a block, with each that says what a letter of another stands for before that one."""
    found: list[Chain] = []
    latest: dict[int, Chain] = {}
    for column, statement in _statements(tokens):
        row: list[Chain] = []
        waiting: list[list[Token]] = []
        for position, piece in enumerate(_pieces(statement)):
            solid, chain = trimmed(piece.tokens), _chain(piece)
            targets = row or ([latest[0]] if 0 in latest and (column or piece.joint) else [])
            for target in targets:
                target.remarks += " " + piece.words
            if not solid:
                continue
            if _is_condition(piece) and (targets or _CONDITIONAL.search(piece.words) or is_range(solid)):
                for conditions in [target.conditions for target in targets] or [waiting]:
                    conditions.append(solid)
            elif not position and not chain.sides[0] and column in latest:
                latest[column].sides += chain.sides[1:]
                latest[column].signs += chain.signs
                row.append(latest[column])
            elif chain.signs or not (row or column or piece.joint):
                if (
                    not chain.signs
                    and column in latest
                    and spelled(solid).strip() not in (r"\vdots", r"\dots")
                ):
                    found.append(chain)  # it may yet be the head of a chain
                    chain.lead = "row"
                elif row and _EXPLAINING.search(piece.words):
                    found.insert(found.index(row[0]), chain)
                else:
                    found.append(chain)
                if row and len(chain.sides) == 2 and len(chain.sides[0]) == 1 and "implies" not in chain.lead:
                    row[0].conditions += [solid] * _is_plain_value(chain.sides[1])
                chain.conditions += waiting
                latest[column] = chain if not row or "implies" in chain.lead else latest.get(column, chain)
                row.append(chain)
            elif row and solid[0].text not in ("(", "[", r"\dots"):
                row[-1].doubts.append("words stand inside the formula")
    for before, after in zip(found, found[1:], strict=False):
        if not after.signs and after.lead == "row":
            before.doubts.append("the next row may carry it on")
    return found


def _is_plain_value(tokens: Sequence[Token]) -> bool:
    return all(token.text.isdigit() or token.text in (".", ",", r"\%") for token in tokens)
