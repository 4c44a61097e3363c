"""Finding derivations: by id, by topic, or in a user's own file."""

import difflib
import importlib
import runpy
import traceback
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from derive.derivation import Derivation, declared

__all__ = ["TOPICS", "NotFound", "catalogue", "find", "is_built_in", "load_file", "select", "topic"]

TOPICS = (
    "interest",
    "survival",
    "insurance",
    "makeham",
    "cir",
    "kalman",
    "valuation",
    "funding",
    "allocation",
)


class NotFound(ValueError):
    """A name or file that gives no derivations. The message is one line."""


def is_built_in(item: Derivation) -> bool:
    return item.module.startswith("derive.topics.")


def topic(name: str) -> list[Derivation]:
    """A topic's derivations, in reading order."""
    importlib.import_module(f"derive.topics.{name}")
    return [item for item in declared if item.topic == name and is_built_in(item)]


def catalogue() -> list[Derivation]:
    return [item for name in TOPICS for item in topic(name)]


def find(id: str) -> Derivation:
    name = id.partition(".")[0]
    for item in topic(name) if name in TOPICS else ():
        if item.id == id:
            return item
    nearest = difflib.get_close_matches(id, [*TOPICS, *(item.id for item in catalogue())], 1, 0.5)
    hint = f"did you mean {nearest[0]}?" if nearest else "`actuproof list` shows them all"
    raise NotFound(f"{id}: no such derivation or topic; {hint}")


def load_file(path: Path) -> list[Derivation]:
    """Run a user's Python file, and return the derivations that it declares."""
    if not path.is_file():
        raise NotFound(f"{path}: no such file")
    before = len(declared)
    try:
        runpy.run_path(str(path), run_name="user_derivations")
        found = [item for item in declared[before:] if not is_built_in(item)]
        for item in found:
            item.statement  # noqa: B018 - builds the steps now, so that their errors name this file
    except SyntaxError as error:
        raise NotFound(f"{path}:{error.lineno or 1}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        place = f"{path}:{lines[-1]}" if lines else str(path)
        raise NotFound(f"{place}: {type(error).__name__}: {' '.join(str(error).split())}") from None
    if not found:
        raise NotFound(f"{path}: declares no @derivation")
    if repeated := [id for id, count in Counter(item.id for item in found).items() if count > 1]:
        raise NotFound(f"{path}: two derivations have the id {repeated[0]}")
    return found


def select(names: Iterable[str]) -> list[Derivation]:
    """The derivations that ids, topics and .py files name, each once; the whole catalogue for no names."""
    chosen: list[Derivation] = []
    for name in list(names) or TOPICS:
        if name in TOPICS:
            chosen += topic(name)
        elif name.lower().endswith(".py"):
            chosen += load_file(Path(name))
        else:
            chosen.append(find(name))
    return list(dict.fromkeys(chosen))
