"""The author's macro definitions, in each of LaTeX's ways of writing one."""

import re

from derive.notation.latex_in import Macro
from proofs.checker.passages import MacroDefinition

__all__ = ["DEFINER", "argument_at", "blanked", "definition_at"]

DEFINER = (
    r"\\(?:(?:re)?newcommand|providecommand|DeclareRobustCommand|DeclareMathOperator"
    r"|(?:New|Renew|Declare)DocumentCommand|(?:re)?newenvironment|[gex]?def|let)(?![A-Za-z])\*?"
)
_NAME = re.compile(r"\s*(?:\{\s*\\?([A-Za-z@]+\*?)\s*\}|\\([A-Za-z@]+))")
_OPTION = re.compile(r"\s*\[([^\]\n]*)\]")
_PIECE = re.compile(r"\\[A-Za-z]+|\\.|[{}]", re.DOTALL)
_SPACE = re.compile(r"\s*")


def blanked(text: str) -> str:
    """Spaces in place of the text, with its line breaks kept."""
    return re.sub(r"[^\n]", " ", text)


def argument_at(text: str, start: int) -> tuple[str, int] | None:
    """What is in the braces that come next, or the one command there, and where it ends."""
    spaces = _SPACE.match(text, start)
    start = spaces.end() if spaces else start
    if not text.startswith(("{", "\\"), start):
        return None
    depth = 0
    for piece in _PIECE.finditer(text, start, start + 20_000):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if not depth:
            return (text[start + 1 : piece.start()] if piece[0] == "}" else piece[0]), piece.end()
    return None


def definition_at(text: str, definer: re.Match[str]) -> tuple[MacroDefinition | None, int]:
    """The definition that a match of DEFINER starts, if it is of a kind that can be expanded, and its end."""
    command, named = definer[0], _NAME.match(text, definer.end())
    if not named:
        return None, definer.end()
    name, at = named[1] or named[2], named.end()
    count, default, is_plain = 0, None, True
    if command.endswith("def"):
        pattern = text[at : at + 60].partition("{")[0]
        count, at = pattern.count("#"), at + len(pattern)
        is_plain = bool(re.fullmatch(r"(\s*#\d)*\s*", pattern))
    elif command == r"\let":
        at += text.startswith("=", at)
    elif "Document" in command and (signature := argument_at(text, at)):
        parts = re.fullmatch(r"\s*(?:O\{([^{}]*)\})?([m\s]*)", signature[0])
        at, is_plain = signature[1], bool(parts)
        if parts:
            count, default = parts[2].count("m") + (parts[1] is not None), parts[1]
    elif (option := _OPTION.match(text, at)) and option[1].strip().isdigit():
        count, at = min(int(option[1]), 9), option.end()
        if option := _OPTION.match(text, at):
            default, at = option[1], option.end()
    if not (body := argument_at(text, at)):
        return None, at
    if "environment" in command:
        return None, (argument_at(text, body[1]) or body)[1]
    meaning = rf"\operatorname{{{body[0]}}}" if "Operator" in command else body[0]
    return (MacroDefinition(name, Macro(meaning, count, default)) if is_plain else None), body[1]
