"""What a topic adds to the automatic cross-check, from its module proofs/crosscheck/<topic>.py."""

import importlib
import importlib.util
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from random import Random
from typing import Any, TypeVar

from derive.catalogue import TOPICS

Hook = TypeVar("Hook", bound=Callable[[Random], Any])


@dataclass(frozen=True)
class Case:
    """One point for a compiled formula: `values` for its symbols and functions, and the direct code's result.

    `generated` is for a formula whose arguments cannot be worked out from the values.
    """

    values: Mapping[Any, Any]
    direct: Any
    generated: Any = None
    tolerance: float = 1e-9


_hooks: dict[str, list[tuple[str, Callable[[Random], Any]]]] = {
    "model": [],
    "compares": [],
    "independent": [],
}


def _registering(kind: str, patterns: Iterable[str]) -> Callable[[Hook], Hook]:
    def register(hook: Hook) -> Hook:
        _hooks[kind].extend((pattern, hook) for pattern in patterns)
        return hook

    return register


def model(*ids: str) -> Callable[[Hook], Hook]:
    """For these ids (wildcards allowed), return {symbol or function: meaning} for what cannot be drawn.

    The rest is drawn as usual, and every hypothesis is still checked.
    """
    return _registering("model", ids)


def compares(*formulas: str) -> Callable[[Hook], Hook]:
    """Return a `Case` for each of the compiled formulas named "topic.function"."""
    return _registering("compares", formulas)


def independent(*ids: str) -> Callable[[Hook], Hook]:
    """Yield (observed, expected, tolerance) for derivations that no finite model can meet."""
    return _registering("independent", ids)


def hooks(kind: str, name: str) -> list[Callable[[Random], Any]]:
    topic = name.partition(".")[0]
    if topic in TOPICS and importlib.util.find_spec(f"proofs.crosscheck.{topic}"):
        importlib.import_module(f"proofs.crosscheck.{topic}")
    return list(dict.fromkeys(hook for pattern, hook in _hooks[kind] if fnmatchcase(name, pattern)))


def given_for(id: str, random: Random) -> dict[Any, Any]:
    """The registered models of a derivation, merged; a later one has the last word."""
    return {item: meaning for hook in hooks("model", id) for item, meaning in hook(random).items()}
