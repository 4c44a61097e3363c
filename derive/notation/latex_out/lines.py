"""How wide a formula will be set, and where to break one that is too wide."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from derive.notation.latex_out.markup import ACCENTS, BINARY, FONTS, RELATIONS, Node, Row, parse, source
from derive.notation.latex_out.names import GREEK, unescape_text

__all__ = ["break_lines", "is_tall", "width"]

# Computer Modern's widths in em, rounded up.
_WIDTHS = {
    **dict.fromkeys("abcdeghknopqrstuvxyz", 0.56),
    **dict.fromkeys("0123456789/", 0.5),
    **dict.fromkeys("ijl()", 0.4),
    **dict.fromkeys("[]|.!'", 0.3),
    **dict.fromkeys(("\\" + name for name in GREEK), 0.68),
    **dict.fromkeys((r"\Big", r"\Bigl", r"\Bigr", r"\bigg", r"\biggl", r"\biggr"), 0.36),
    **{"f": 0.6, "m": 0.88, "w": 0.75, "M": 1.08, "W": 1.08, "N": 0.92, ",": 0.45, "&": 1.0},
    **{r"\,": 0.17, "\\ ": 0.34, r"\quad": 1.0, r"\qquad": 2.0, r"\infty": 1.0, r"\dots": 1.4},
    **{r"\sum": 1.45, r"\prod": 1.3, r"\int": 0.9, r"\ln": 1.2, r"\exp": 1.7, r"\lim": 1.4},
    **{r"\min": 1.85, r"\max": 2.05},
}
_SCRIPT = 0.8
_TALL = (r"\frac", r"\sum", r"\prod", r"\int", r"\binom", r"\begin")


@lru_cache(maxsize=8192)
def width(latex: str) -> float:
    """An estimate, in em, that errs on the wide side."""
    return _row_width(parse(latex))


def _row_width(row: Row, small: bool = False) -> float:
    return sum(_width(node, small) for node in row)


def _width(node: Node, small: bool) -> float:
    name, parts = node.name, node.parts
    if name in BINARY or name in RELATIONS or name == ":":
        return {":": 0.3, ":=": 1.06}.get(name, 0.78) + (0 if small else 0.45 if name in BINARY else 0.56)
    if name == "^":
        base = _row_width(parts[0], small)
        scripts = (0.88 if small else _SCRIPT) * max(_row_width(part, True) for part in parts[1:])
        stacked = parts[0][0].name in (r"\sum", r"\prod", r"\lim") and not small
        return max(base, scripts) + 0.34 if stacked else base + scripts + 0.05
    if name == r"\left":
        return _row_width(parts[1], small) + (1.9 if is_tall(node.text) else 0.8)
    if name == r"\begin":
        rows = [_split(row, "&") for row in _split(parts[0], r"\\")]
        columns = range(max(map(len, rows)))
        return sum(1.1 + max(_row_width(row[at]) for row in rows if at < len(row)) for at in columns)
    if name.startswith(r"\text{"):
        return 0.52 * len(unescape_text(name[6:-1]))
    if not parts:
        return _WIDTHS.get(name, 0.85)
    widest = max(_row_width(part, small) for part in parts)
    if name in (r"\mathbf", r"\boldsymbol"):
        return 1.15 * widest
    is_plain = name in ("{", r"\overset") or name in ACCENTS or name in FONTS
    return widest + (0 if is_plain else 0.25 if name == r"\frac" else 1.0)


def _split(row: Row, separator: str) -> list[Row]:
    pieces: list[Row] = [()]
    for node in row:
        if node.name == separator:
            pieces.append(())
        else:
            pieces[-1] += (node,)
    return pieces


def is_tall(latex: str) -> bool:
    """Whether brackets around it must be larger than a letter."""
    return any(sign in latex for sign in _TALL)


@dataclass(frozen=True)
class _Piece:
    """A stretch of formula, the cost of breaking the line before it, and how that line then opens."""

    text: str
    cost: float | None = None
    opening: str | None = None


def _pieces(row: Row, fits: Callable[[str], bool], depth: int) -> Iterator[_Piece]:
    for position, node in enumerate(row):
        before = row[position - 1].name if position else "="
        after = row[position + 1].text if position + 1 < len(row) else ""
        if node.name in RELATIONS:
            yield _Piece(node.text, 3 * depth)
        elif node.name in BINARY and before not in RELATIONS:
            yield _Piece(node.text, 3 * depth + (1 if node.name in "+-" else 2))
        elif node.name == r"\," and not after.startswith(r"\mathrm{d}") and before != r"\forall":
            is_derivative = row[position - 1].text.startswith((r"\frac{\mathrm{d}}", r"\frac{\partial}"))
            yield _Piece(node.text, None if is_derivative else 3 * depth + 7, r"\cdot ")
        elif node.name == "\\ " or before == ",":
            yield _Piece("", 3 * depth + 2)
            yield from _opened(node, fits, depth + 1)
        else:
            yield from _opened(node, fits, depth + 1)


def _opened(node: Node, fits: Callable[[str], bool], depth: int) -> Iterator[_Piece]:
    """The node whole if it fits on a line, or else respelt so that it can be broken."""

    def fenced(inside: Row, opener: str = "(", closer: str = ")") -> Iterator[_Piece]:
        size = r"\bigg" if is_tall(source(inside)) else r"\Big"
        yield _Piece(f"{size}l{opener} ")
        yield from _pieces(inside, fits, depth)
        yield _Piece(f" {size}r{closer}")

    if not node.parts or fits(node.text):
        yield _Piece(node.text)
    elif node.name == r"\left":
        yield from fenced(node.parts[1], source(node.parts[0]).strip(), source(node.parts[2]))
    elif node.name == r"\frac":
        yield from fenced(node.parts[0])
        yield _Piece(r" \Big/ ", 3 * depth - 1)
        yield from fenced(node.parts[1])
    elif node.name == r"\sqrt":
        yield from fenced(node.parts[0])
        yield _Piece("^{1/2}")
    elif node.name == "^" and node.parts[0][0].name == r"\left":
        base = node.parts[0][0]
        yield from _opened(base, lambda text: text != base.text and fits(text), depth)
        yield _Piece(node.text[len(base.text) :])
    else:
        yield _Piece(node.text)


def break_lines(latex: str, limit: float, measure: Callable[[str], float] = width) -> list[str]:
    """The formula in as few lines of at most `limit` as it takes, broken at its outermost signs.

    Only what has no place to break, such as one enormous exponent, can come back wider.
    """
    if measure(latex) <= limit:
        return [latex]
    pieces = list(_pieces(parse(latex), lambda text: measure(text) <= 0.85 * limit, 0))
    starts = [0, *(at for at, piece in enumerate(pieces) if at and piece.cost is not None), len(pieces)]

    def line(start: int, end: int) -> str:
        head = (pieces[start].opening if start else None) or pieces[start].text
        return (head + "".join(piece.text for piece in pieces[start + 1 : end])).strip()

    best: dict[int, tuple[float, list[str]]] = {0: (0, [])}
    for count, end in enumerate(starts[1:], 1):
        options: list[tuple[float, list[str]]] = []
        for start in reversed(starts[:count]):
            text = line(start, end)
            slack = 1 - measure(text) / limit
            if slack < 0 and options:
                break
            cost = best[start][0] + 3 + (pieces[start].cost or 0) + slack**2 + 1000 * (slack < 0)
            options.append((cost, [*best[start][1], text]))
        best[end] = min(options)
    return best[len(pieces)][1]
