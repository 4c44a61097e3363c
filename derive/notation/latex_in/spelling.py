"""From the many ways to type a thing to the grammar's terminals: angles, left scripts and names."""

import re
from collections.abc import Sequence
from itertools import takewhile

from derive.notation.latex_in.decoration import SPACES, WORDS
from derive.notation.latex_in.limits import MAX_DEPTH, MAX_SIDE_TOKENS, Unreadable
from derive.notation.latex_in.linear import BOLD, TRANSPOSE
from derive.notation.latex_in.numbers import DecimalMark, plain_number
from derive.notation.latex_in.shapes import (
    BARS,
    CLOSERS,
    OPENERS,
    angled,
    bare,
    infix_fraction,
    integrand,
    is_letter,
    mentions,
    unpunctuated,
    with_angle,
)
from derive.notation.latex_in.syntax import Terminal
from derive.notation.latex_in.tokens import Stream, Token, spelled

__all__ = ["CONNECTIVES", "RELATIONS", "terminals"]

RELATIONS = ("=", "<", ">", r"\le", r"\ge", r"\ne", r"\approx", r"\equiv", r"\coloneqq")
CONNECTIVES = re.compile(
    r"and|or|for|if|with|where|when|whenever|since|so|thus|hence|then|while|given|provided"
    r"|dan|atau|untuk|jika|bila|dengan|dimana|maka|sehingga|karena",
    re.IGNORECASE,
)
_ACCENTS = (r"\bar", r"\ddot", r"\dot", r"\hat", r"\tilde", r"\mathring")
_BOLD = (r"\mathbf", r"\boldsymbol", r"\bm", r"\vec")
_FUNCTIONS = ("ln", "log", "exp", "min", "max", "lim", "Pr", "Var")
_OPERATORS = {name: name for name in (*_FUNCTIONS, "sum", "prod", "E", "dd")}
_OPERATORS |= {"var": "Var", "V": "Var", "Prob": "Pr", "partial": "dd"}
_SEPARATORS = (*RELATIONS, ",", ";", ":", "@", r"\to", r"\in", r"\land", r"\lor")
_MARKS = {r"\prime": "'", r"\cdot": "*", r"\star": "*", "-": "-", "+": "+", r"\circ": "°"}
_OUT_OF_SCOPE = {
    r"\nabla": "gradients are not read",
    **dict.fromkeys((r"\cap", r"\cup", r"\emptyset", r"\subset"), "sets are not read"),
    "`": "a value that inline code fills in is not known",
    r"\pm": "± stands for two formulas",
}
_SEVERAL_LIVES = "symbols on several lives are not read"


def terminals(tokens: Sequence[Token], mark: DecimalMark, place: str = "") -> list[Terminal]:
    """The terminals of undecorated tokens. In the place `list`, a comma between digits separates."""
    found = _Speller(tokens, mark, place).run()
    if len(found) > MAX_SIDE_TOKENS:
        raise Unreadable(f"the formula is longer than the limit of {MAX_SIDE_TOKENS:,} tokens", found[0][2])
    depth = 0
    for kind, _, offset in found:
        depth += kind.startswith(("OPEN", "_BEGIN", "CASES")) - (kind in ("CLOSE", "_END"))
        if depth > MAX_DEPTH:
            raise Unreadable(f"brackets are nested deeper than the limit of {MAX_DEPTH}", offset)
    return found


class _Speller:
    """One group. `place` is `sub`, `left`, `sup` or `list`, where commas and bars mean other things."""

    def __init__(self, tokens: Sequence[Token], mark: DecimalMark, place: str = "") -> None:
        self.stream, self.mark, self.place = Stream(tokens), mark, place
        self.found: list[Terminal] = []
        self.nucleus = ""  # what a script would attach to; nothing after an operator or a space
        self.scripts: dict[str, list[Token]] = {}
        self.brackets: list[str] = []
        self.spaced = True

    def run(self) -> list[Terminal]:
        if self.place == "sub":
            self.stream = Stream(with_angle(self.stream.tokens))
        if fraction := infix_fraction(self.stream.tokens):
            self.stream = Stream(fraction)
        for token in self.stream:
            self.spell(token)
        return self.found

    def emit(self, kind: str, text: str, token: Token, nucleus: str = "") -> None:
        is_tight = kind in ("OPEN", "NAME") and not self.spaced and not token.gap
        self.found.append((kind + "!" * is_tight, text, token.start))
        self.nucleus, self.scripts, self.spaced = nucleus, {}, False

    def group(self, tokens: Sequence[Token], token: Token, place: str = "") -> None:
        inner = _Speller(tokens, self.mark, place).run()
        self.found += [("_BEGIN", "{", token.start), *inner, ("_END", "}", token.start)]

    def argument(self) -> list[Token]:
        """A command's argument; an accent with its letter counts as one token, as in `x^\\bar a`."""
        if self.stream.peek() in (*_ACCENTS, r"\overline", r"\angl"):
            command = self.stream.take()
            bar = [command.reading("{", self.argument())]
            return [command, *bar, *([self.stream.take()] if self.stream.peek() == "|" else [])]
        if self.stream.peek() == r"\frac":
            return [self.stream.take() for _ in range(3)]
        return self.stream.argument()

    def spell(self, token: Token) -> None:
        text = token.text
        if text in SPACES or text == "&" or (text == "{" and not bare(token.inner)):
            if text != r"\!":
                self.nucleus, self.spaced = "", True
        elif text in ("_", "^"):
            self.script(token)
        elif text.isascii() and text.isdigit() or (text == "." and self.starts_decimal()):
            self.number(token)
        elif is_letter(text) or text in (r"\infty", WORDS):
            self.name(token)
        elif text == "{":
            self.braces(token)
        elif text in ("+", "-"):
            self.emit("SIGN", text, token)
        elif text in (r"\cdot", ".", "/"):
            self.emit("SLASH" if text == "/" else "TIMES", text, token)
        elif text in ("'", "!", r"\%", "%"):
            self.found.append(("MARK", text[-1], token.start))
        elif text in OPENERS or text in CLOSERS or text == "|":
            self.bracket(token)
        elif text in _SEPARATORS:
            self.emit("SEPARATOR", text, token)
        elif text == r"\dots":
            self.emit("DOTS", text, token)
        elif text == r"\int":
            self.integral(token)
        elif text in (r"\begin{cases}", r"\begin{dcases}"):
            self.cases(token)
        elif text in (r"\min", r"\max") and self.place == "sub" and not self.stream.peek():
            self.emit("NAME", text[1:], token)
        elif text[1:] in _OPERATORS:
            self.emit("OPERATOR", _OPERATORS[text[1:]], token, nucleus=text)
        else:
            self.command(token)

    def command(self, token: Token) -> None:
        text = token.text
        if text in (r"\frac", r"\binom"):
            self.emit("BINARY", text[1:], token, nucleus=text)
            self.group(self.argument(), token)
            self.group(self.argument(), token)
        elif text == r"\sqrt":
            degree = self.stream.optional() or [token.reading("2")]
            self.emit("BINARY", "root", token, nucleus=text)
            self.group(degree, token)
            self.group(self.argument(), token)
        elif text == r"\overset":
            above = spelled(bare(self.argument())).strip()
            marks = {"1": "first", r"\circ": "mathring", "o": "mathring", "0": "mathring", "..": "ddot"}
            if above not in marks:
                raise Unreadable(f"{above} is set above a symbol", token.start)
            self.unary(marks[above], self.argument(), token, self.place)
        elif text == r"\overline":
            self.overline(token)
        elif text in (*_ACCENTS, r"\angl"):
            self.unary(text[1:], self.argument(), token)
        elif text in _BOLD:
            self.bold(token)
        elif text in (r"\top", r"\intercal"):
            self.emit("NAME", TRANSPOSE, token)
        elif text.startswith(r"\begin"):
            raise Unreadable("matrices and arrays are not read", token.start)
        else:
            raise Unreadable(_OUT_OF_SCOPE.get(text, f"{text} is not known"), token.start)

    def bold(self, token: Token) -> None:
        letters = [part.text for part in bare(self.argument())]
        if len(letters) != 1 or not is_letter(letters[0]):
            raise Unreadable("bold type is read only on one letter, as a vector or matrix", token.start)
        if letters == ["E"] and self.stream.peek() in OPENERS:
            self.emit("OPERATOR", "E", token, nucleus="E")
        else:
            self.emit("NAME", BOLD + letters[0].lstrip("\\"), token, nucleus=BOLD)

    def unary(self, name: str, inner: Sequence[Token], token: Token, place: str = "") -> None:
        self.emit("UNARY", name, token, nucleus=name)
        self.group(inner, token, place)

    def overline(self, token: Token) -> None:
        """A bar on a letter; in a subscript, an angle, with its upright stroke inside, outside or missing."""
        inner = bare(self.argument())
        if self.place != "sub":
            self.unary("bar", inner, token)
            return
        if mentions(inner, ":") and (mentions(inner, r"\angl") or mentions(inner, r"\overline")):
            self.unary("last", inner, token, "sub")
            return
        while self.stream.peek() in SPACES or (self.stream.peek() == "{" and not self.stream.rest[0].inner):
            self.stream.take()
        following = [part.text for part in bare(self.stream.rest[:1])]
        if len(following) == 1 and following[0] in BARS:
            self.stream.take()
        elif inner and inner[-1].text in BARS:
            inner.pop()
        elif [part.text for part in inner] in (list("xy"), list("x:y"), list("xyz")):
            raise Unreadable(_SEVERAL_LIVES, token.start)
        self.stream.push(angled(inner, token))

    def braces(self, token: Token) -> None:
        """Braces print nothing, so they group nothing, unless a script follows or they hold a fraction."""
        inner = bare(token.inner)
        is_script = inner[0].text in ("_", "^") or (inner[0].text == "{" and not inner[0].inner)
        if infix_fraction(token.inner) or (
            self.stream.peek() in ("_", "^") and not self.ends_in_script(inner)
        ):
            self.group(token.inner, token, self.place)
            self.nucleus, self.scripts = "{", {}
        else:
            self.stream.push(
                [token.reading(r"\,")] * (is_script or self.nucleus == "number") + list(token.inner)
            )

    def ends_in_script(self, inner: list[Token]) -> bool:
        """Whether a group is only a left script, as in `{}{^2}_n E`."""
        return len(inner) == 2 and inner[0].text in ("_", "^")

    def starts_decimal(self) -> bool:
        return self.stream.peek().isdigit() and not self.stream.rest[0].gap and not self.nucleus

    def number(self, token: Token) -> None:
        stream, written, start = self.stream, "0." if token.text == "." else token.text, self.stream.at
        in_list = self.place == "list" or self.brackets[-1:] == ["call"]
        while True:
            text = stream.peek()
            is_braced = text == "{" and [part.text for part in stream.tokens[stream.at].inner] in (
                [","],
                ["."],
            )
            ahead = "".join(stream.peek(k)[:1] or " " for k in range(1, 5))
            if (
                text.isascii()
                and text.isdigit()
                and (not stream.tokens[stream.at].gap or self.is_thousands(0))
            ):
                written += text
            elif is_braced and ahead[0].isdigit():
                written += stream.tokens[stream.at].inner[0].text
            elif text in (".", ",") and ahead[0].isdigit() and not stream.tokens[stream.at + 1].gap:
                is_second_age = self.place == "sub" and len(written) > 1 and ahead[1].isdigit()
                if text == "," and (in_list or is_second_age) and not (written == "0" and ahead[1].isdigit()):
                    break
                written += text
            elif not (text in (r"\,", r"\ ", r"\;", r"\!") and self.is_thousands(1)):
                break
            stream.take()
        number = plain_number(written, self.mark, token.start)
        if "," in written and stream.peek() == "," and stream.peek(1) == r"\dots":
            number = None
        if number is None:
            number = written.partition(",")[0]
            stream.at = start + len(number) - 1
        self.emit("NUMBER", number, token, nucleus="number")

    def is_thousands(self, skipped: int) -> bool:
        digits = [self.stream.peek(skipped + k).isdigit() for k in range(4)]
        return digits == [True, True, True, False]

    def name(self, token: Token) -> None:
        stream, name = self.stream, token.text.lstrip("\\")
        if token.text == WORDS:
            name = token.inner[0].text.strip()
            if name.lower() in ("otherwise", "else", "lainnya"):
                name = "otherwise"
            elif not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", name):
                words = re.findall(r"[A-Za-z0-9]+", name)
                name = "".join(word.capitalize() for word in words)
                if not name[:1].isalpha() or self.nucleus or self.place == "list":
                    raise Unreadable(f"the words “{' '.join(words)}” stand inside the formula", token.start)
            if name in _OPERATORS and stream.peek() and (len(name) > 1 or stream.peek() in OPENERS):
                self.emit("OPERATOR", _OPERATORS[name], token, nucleus=name)
                return
        elif name == "Delta" and len(stream.peek()) == 1 and stream.peek().isalpha():
            name += self.name_from(stream.take())
        elif len(token.text) == 1:
            word = name + self.letters()
            function = next((known for known in (*_FUNCTIONS, "var") if word.startswith(known)), None)
            if function and (self.place != "sub" or stream.peek(len(word) - 1) == "("):
                stream.at += len(function) - 1
                self.emit("OPERATOR", _OPERATORS[function], token, nucleus=function)
                return
            if re.fullmatch("Rp", word) and stream.peek(1) not in ("_", "^"):
                stream.at += 1
                stream.skip(".")
                return
            is_word = len(word) > (2 if self.place == "sub" else 3) and word[1:].islower()
            if is_word and re.search("[aeou]", word) and stream.peek(len(word) - 1) != "_":
                name, stream.at = word, stream.at + len(word) - 1
            else:
                name = self.name_from(token)
        self.emit("NAME", name, token, nucleus=name)

    def letters(self) -> str:
        """The letters that follow with no space."""
        word = ""
        while len(text := self.stream.peek(len(word))) == 1 and is_letter(text) and len(word) < 30:
            if self.stream.tokens[self.stream.at + len(word)].gap:
                break
            word += text
        return word

    def name_from(self, token: Token) -> str:
        """Capitals with no space between them are one name, such as UL, unless the last starts a symbol."""
        capitals = re.match("[A-Z]*", token.text + self.letters())
        name = (capitals[0] if capitals else "") or token.text
        after = self.stream.tokens[self.stream.at + len(name) - 1 :][:2]
        takes_angle = any(mentions(after, angle) for angle in (r"\angl", r"\overline"))
        is_mean = name.endswith("E") and bool(after) and after[0].text == "["
        if len(name) > 1 and name not in ("IA", "DA") and (is_mean or (takes_angle and after[0].text == "_")):
            name = name[:-1]
        self.stream.at += len(name) - 1
        return name

    def bracket(self, token: Token) -> None:
        text, opened = token.text, self.brackets[-1:]
        if text == "|" and opened != ["|"] and not self.nucleus and self.place != "left":
            later = [other.text for other in self.stream.rest]
            text = r"\lvert" if later.count("|") % 2 and self.stream.peek() != "_" else text
        if text in OPENERS:
            is_call = self.nucleus in ("min", "max", r"\min", r"\max", "N", "Gamma") or (
                text == "[" and self.mark != ","
            )
            is_call = is_call and (text != "[" or self.stream.peek(3) in ("]", ")"))
            self.brackets.append("call" if is_call else OPENERS[text])
            self.emit("OPEN", OPENERS[text], token)
        elif text in BARS[:2] and opened != ["|"]:
            if self.stream.peek() == "_" and self.place != "left":
                self.emit("OPERATOR", "at", token, nucleus="|")
            else:
                self.emit("SEPARATOR", "|", token)
        else:
            self.brackets[-1:] = []
            inside = takewhile(lambda terminal: not terminal[0].startswith("OPEN"), reversed(self.found))
            is_sum = any(kind == "SIGN" for kind, *_ in inside)
            self.emit("CLOSE", CLOSERS.get(text, "|"), token, nucleus=")" if is_sum else "name)")

    def script(self, token: Token) -> None:
        inner, side = self.argument(), token.text
        solid = bare(inner)
        if not solid:
            return
        texts = [part.text for part in solid]
        if side == "^" and all(text in _MARKS for text in texts) and self.found:
            self.found += [("MARK", _MARKS[text], token.start) for text in texts]
            return
        if self.stands_left(side, solid):
            if side == "_" and self.stream.peek() in BARS[:2]:  # {}_n|a_x
                inner = [*inner, self.stream.take()]
            self.emit("LEFT_SCRIPT", side, token)
            self.group(inner, token, "left")
            return
        if side == "^" and texts[0] == "1" and texts[1:2] in ([], ["("]) and inner[0].text in SPACES:
            inner = self.pushed_one(inner, token)
        elif side == "^" and texts == ["1"] and not self.nucleus and "_" in self.scripts:
            self.found.append(("MARK", "over-term", token.start))  # A_{x:n}{}^1 sets it past the subscript
        self.found.append(("SCRIPT", side, token.start))
        self.scripts[side] = solid
        is_bound = self.nucleus in (r"\sum", r"\prod", r"\lim", "lim", "|")
        self.group(inner, token, "sub" if side == "_" and not is_bound else "sup")

    def pushed_one(self, inner: list[Token], token: Token) -> list[Token]:
        """A 1 that is pushed well to the right stands over the term, and marks a pure endowment."""
        count = next(position for position, part in enumerate(inner) if part.text not in SPACES)
        width = sum(SPACES[part.text] for part in inner[:count])
        if width <= 4:
            return inner
        marker = "over-term" if width >= 9 else "over-either"
        self.found.append(("MARK", marker, token.start))
        return inner

    def stands_left(self, side: str, script: list[Token]) -> bool:
        """Whether a script belongs to the symbol after it. Authors often leave out the `{}` before it."""
        rest = [token for token in self.stream.tokens[self.stream.at :][:12] if token.text not in SPACES]
        while len(rest) > 1 and (rest[0].text in ("_", "^") or (rest[0].text == "{" and not rest[0].inner)):
            rest = rest[1 if rest[0].text == "{" else 2 :]
        following = rest[0].text if rest else ""
        if following in BARS[:2] and not self.nucleus:
            following = rest[1].text if len(rest) > 1 else ""
        if not (is_letter(following) or following in (*_ACCENTS, r"\overline", r"\overset", "(", "{", WORDS)):
            return False
        if not self.nucleus or side in self.scripts:
            return True
        if side == "^":
            return False
        if self.nucleus in ("number", r"\frac", r"\ln", "ln", r"\binom", r"\sqrt"):
            return True
        takes_left = following in ("p", "q", "E", "V") and len(rest) > 1 and rest[1].text == "_"
        if (
            not takes_left
            or self.stream.peek() not in (following, r"\!")
            or self.nucleus.startswith(("\\", "|"))
        ):
            return False
        words = {part.text for part in script if part.text.isalnum()}
        repeats_power = any(mentions(self.scripts.get("^", ()), word) for word in words)
        is_plain = self.nucleus in ("v", "e", ")") or words == {self.nucleus}
        return is_plain and (repeats_power or "^" not in self.scripts and not "".join(words).isupper())

    def integral(self, token: Token) -> None:
        bounds: dict[str, list[Token]] = {"_": [], "^": []}
        while self.stream.peek() in bounds and not bounds[self.stream.peek()]:
            side = self.stream.take().text
            bounds[side] = self.argument()
        body, variable, length = integrand(self.stream.rest, token)
        self.stream.at += length
        self.emit("INTEGRAL", "ito" if variable.inner else "int", token)
        self.group(bounds["_"], token)
        self.group(bounds["^"], token)
        self.found += _Speller(body if bare(body) else [token.reading("1")], self.mark).run()
        self.emit("DIFFERENTIAL", "d", token)
        self.group([variable], token)

    def cases(self, token: Token) -> None:
        self.emit("CASES", "cases", token)
        cells: list[list[list[Token]]] = [[[]]]
        for part in token.inner:
            if part.text == "\\\\":
                cells.append([[]])
            elif part.text == "&":
                cells[-1].append([])
            elif part.text != WORDS or not CONNECTIVES.fullmatch(part.inner[0].text.strip(" ,")):
                cells[-1][-1].append(part)
            elif bare(cells[-1][-1]) and len(cells[-1]) > 1:
                cells[-1][-1].append(part.reading(r"\lor" if part.inner[0].text.strip() == "or" else ","))
        for row in cells:
            filled = [unpunctuated(cell) for cell in row if unpunctuated(cell)]
            if len(filled) not in (0, 2):
                raise Unreadable("each case needs a value, an & and a condition", token.start)
            for cell, place in zip(filled, ("", "list"), strict=False):
                self.group(cell, token, place)
        self.emit("CLOSE", "cases", token)
