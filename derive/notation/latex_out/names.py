"""How the plain name of a variable or function is typeset."""

import re
from typing import Any

__all__ = ["GREEK", "escape_text", "function_template", "symbol_latex", "unescape_text"]

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
GREEK = {
    **dict(zip(f"{_LOWER} upsilon phi chi psi omega".split(), "αβγδϵζηθικλμνξπρστυϕχψω", strict=True)),
    **dict(zip(["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma"], "ΓΔΘΛΞΠΣ", strict=True)),
    **dict(zip(["Upsilon", "Phi", "Psi", "Omega", "varepsilon", "varphi"], "ΥΦΨΩεφ", strict=True)),
    "vartheta": "ϑ",
    "ell": "ℓ",
}
_COMMANDS = {letter: name for name, letter in GREEK.items()} | {name: name for name in GREEK}
_COMMANDS |= {"lamda": "lambda", "lam": "lambda"}  # Python reserves the true spelling
_ACCENTS = ("hat", "bar", "tilde", "dot", "ddot")
_MARKS = {"star": "^{*}", "prime": "'", "minus": "^{-}", "plus": "^{+}"}
_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
}


def escape_text(text: str) -> str:
    """Text with none of TeX's special characters left active."""
    return "".join(_SPECIAL.get(character, character) for character in text)


def unescape_text(latex: str) -> str:
    characters = {escaped: character for character, escaped in _SPECIAL.items()}
    return re.sub("|".join(map(re.escape, characters)), lambda escaped: characters[escaped[0]], latex)


def _word(word: str, bold: bool = False, font: str = "mathit") -> str:
    if word in _COMMANDS:
        return rf"\boldsymbol{{\{_COMMANDS[word]}}}" if bold else "\\" + _COMMANDS[word]
    if re.fullmatch(r"Delta[A-Za-z]|Δ[A-Za-z]", word):
        return rf"{{\Delta {word[-1]}}}"
    if re.fullmatch(r"[0-9]+", word):
        return word
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", word):
        return rf"\text{{{escape_text(''.join(filter(str.isprintable, word)))}}}"
    if bold:
        return rf"\mathbf{{{word}}}"
    return word if len(word) == 1 else rf"\{font}{{{word}}}"


def _parts(name: str, bold: bool) -> tuple[str, list[str]]:
    """The letter with its accents and marks, and the subscripts."""
    name = re.sub(r"^Delta_([a-z])$", r"Delta\1", name)
    stem, *suffixes = [part for part in name.replace("'", "_prime").split("_") if part] or ["_"]
    if numbered := re.fullmatch(r"([^\W\d]+)([0-9]+)", stem):
        stem, suffixes = numbered[1], [numbered[2], *suffixes]
    head = _word(stem, bold)
    for accent in suffixes:
        if accent in _ACCENTS:
            head = rf"\{accent}{{{head}}}"
    primes = "'" * suffixes.count("prime")
    raised = "".join(_MARKS[mark][2] for mark in suffixes if mark in _MARKS and mark != "prime")
    head += primes + (f"^{{{raised}}}" if raised else "")
    return head, [_word(part, font="mathrm") for part in suffixes if part not in (*_ACCENTS, *_MARKS)]


def _subscripted(head: str, subscripts: list[str]) -> str:
    return f"{head}_{{{','.join(subscripts)}}}" if subscripts else head


def symbol_latex(name: str, *, bold: bool = False) -> str:
    """`kappa_hat`, `i_L`, `r0`, `mu_star`, `i'` and `UL`, each as it is written by hand."""
    return _subscripted(*_parts(name, bold))


def function_template(function: Any, arity: int) -> str:
    """The LaTeX of an abstract function or a defined symbol, with #1, #2, ... for its arguments."""
    if getattr(function, "template", None):
        return function.template
    kind = getattr(getattr(function, "sort", None), "kind", "real")
    head, subscripts = _parts(function.__name__, bold=kind in ("vector", "matrix", "definite"))
    return _subscripted(head, subscripts + [f"#{number + 1}" for number in range(arity)])
