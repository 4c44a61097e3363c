"""The layout of a piece of LaTeX, as a tree. It knows shapes, not meanings, and refuses nothing."""

import re
from dataclasses import dataclass
from functools import lru_cache

__all__ = [
    "ACCENTS",
    "ARITY",
    "BINARY",
    "FONTS",
    "RELATIONS",
    "Node",
    "Row",
    "parse",
    "source",
    "with_angles",
    "without_angles",
]

ACCENTS = {
    r"\bar": "\u0304",
    r"\ddot": "\u0308",
    r"\dot": "\u0307",
    r"\hat": "\u0302",
    r"\widehat": "\u0302",
    r"\tilde": "\u0303",
    r"\mathring": "\u030a",
    r"\overline": "\u0305",
}
FONTS = (r"\mathit", r"\mathrm", r"\mathbf", r"\boldsymbol", r"\mathcal", r"\mathbb", r"\operatorname")
BINARY = {"+": "+", "-": "-", r"\cdot": "·", r"\times": "×", r"\pm": "±", r"\land": "and", r"\lor": "or"}
RELATIONS = {
    **{sign: sign for sign in ("=", "<", ">", ":=")},
    **{r"\le": "≤", r"\leq": "≤", r"\ge": "≥", r"\geq": "≥", r"\ne": "≠", r"\neq": "≠", r"\approx": "≈"},
    **{r"\to": "→", r"\mapsto": "↦", r"\Rightarrow": "⇒", r"\in": "∈", r"\sim": "~"},
}
ARITY = dict.fromkeys((*ACCENTS, *FONTS, r"\sqrt", r"\angl"), 1) | dict.fromkeys(
    (r"\frac", r"\tfrac", r"\dfrac", r"\binom", r"\overset"), 2
)
_TOKEN = re.compile(
    r"\\text\{(?:\\[a-z]+\{\}|\\.|[^{}\\])*\}|\\(?:begin|end)\{[a-z*]+\}|\\[A-Za-z]+"
    r"|\\.|:=|\S",
    re.S,
)


@dataclass(frozen=True)
class Node:
    """A token, or a command with its arguments.

    `{` is a group. `^` has base, subscript and superscript. `\\left`, or any bracket, has opener, inside
    and closer. `\\begin` has the inside of an environment.
    """

    name: str
    parts: tuple["Row", ...] = ()
    text: str = ""  # as written, with the space that follows it


Row = tuple[Node, ...]


def source(row: Row) -> str:
    return "".join(node.text for node in row)


def _matched(tokens: list[str]) -> dict[int, int]:
    """Where each bracket of ordinary size closes, if it does so within its own group."""
    closers: dict[int, int] = {}
    waiting: list[int] = []
    for position, token in enumerate(tokens):
        if position and re.fullmatch(r"\\(left|right|[Bb]igg?[lr]?)", tokens[position - 1]):
            continue
        if token in ("(", "[", "{", r"\left"):
            waiting.append(position)
        elif token in (")", "]") and waiting and tokens[waiting[-1]] + token in ("()", "[]"):
            closers[waiting.pop()] = position
        elif token in ("}", r"\right"):
            while waiting and tokens[waiting.pop()] in "([":
                pass
    return closers


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.position = text, list(_TOKEN.finditer(text)), 0
        self.closers = _matched([token[0] for token in self.tokens])

    def peek(self) -> str:
        return self.tokens[self.position][0] if self.position < len(self.tokens) else ""

    def offset(self) -> int:
        return self.tokens[self.position].start() if self.peek() else len(self.text)

    def token(self) -> Node:
        name, start = self.peek(), self.offset()
        self.position += 1
        return Node(name, (), self.text[start : self.offset()])

    def row(self, closer: str = "") -> Row:
        nodes = []
        while self.peek() and not (closer and re.fullmatch(closer, self.peek())):
            nodes.append(self.scripted())
        self.position += 1
        return tuple(nodes)

    def argument(self) -> Row:
        node = self.primary()
        return node.parts[0] if node.name == "{" else (node,)

    def primary(self) -> Node:
        start, first = self.offset(), self.token()
        name = first.name
        parts: tuple[Row, ...]
        if name == "{":
            parts = (self.row(r"\}"),)
        elif name == r"\left":
            parts = ((self.token(),), self.row(r"\\right"), (self.token(),))
        elif closing := self.closers.get(self.position - 1):
            inside = []
            while self.position < closing:
                inside.append(self.scripted())
            name, parts = r"\left", ((first,), tuple(inside), (self.token(),))
        elif name.startswith(r"\begin{"):
            name, parts = r"\begin", (self.row(r"\\end\{.*"),)
        else:
            parts = tuple(self.argument() for _ in range(ARITY.get(name, 0)))
        return Node(name, parts, self.text[start : self.offset()])

    def scripted(self) -> Node:
        start = self.offset()
        base = Node("{", ((),)) if self.peek() in "_^" else self.primary()
        scripts: dict[str, Row] = {"_": (), "^": ()}
        while self.peek() in ("_", "^", "'"):
            mark = self.token()
            scripts["_" if mark.name == "_" else "^"] += (mark,) if mark.name == "'" else self.argument()
        if not any(scripts.values()):
            return base
        return Node("^", ((base,), scripts["_"], scripts["^"]), self.text[start : self.offset()])


@lru_cache(maxsize=1024)
def parse(latex: str) -> Row:
    return _Parser(latex).row()


def with_angles(latex: str) -> str:
    r"""The same formula with each `\overline{n}|` as `\angl{n}`, for a document that defines it."""
    head, mark, rest = latex.partition(r"\overline{")
    if not mark:
        return latex
    group = parse("{" + rest)[0].text
    term, after = group.rstrip(), ("{" + rest)[len(group.rstrip()) :]
    if term.endswith("}") and after.startswith("|"):
        return head + r"\angl" + with_angles(term) + with_angles(after[1:])
    return head + mark + with_angles(rest)


def without_angles(latex: str) -> str:
    r"""The same formula with each `\angl{n}` as `\overline{n}|`, which needs no preamble."""
    angle = re.search(r"\\angl(?![A-Za-z])", latex)
    if not angle:
        return latex
    parser = _Parser(latex[angle.end() :])
    term, rest = source(parser.argument()), parser.text[parser.offset() :]
    return latex[: angle.start()] + rf"\overline{{{without_angles(term)}}}|" + without_angles(rest)
