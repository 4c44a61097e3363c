"""Examining many derivations on all cores."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import redirect_stdout
from itertools import groupby
from typing import Any

from derive.catalogue import select
from derive.derivation import Derivation
from proofs.crosscheck.report import Report, examine

__all__ = ["examine_all"]

FEWEST_TO_SHARE = 8
_shared: dict[str, Any] = {}


def examine_all(
    derivations: Sequence[Derivation],
    names: Sequence[str],
    *,
    jobs: int | None = None,
    seed: int = 0,
    advance: Callable[[int], None] = lambda count: None,
) -> list[Report]:
    """Reports in the same order. `names` selected them: a worker that is not forked selects again."""
    jobs = jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    batches = _batches(derivations, jobs)
    if min(jobs, len(batches)) < 2 or len(derivations) < FEWEST_TO_SHARE:
        reports = []
        for derivation in derivations:
            reports.append(examine(derivation, seed))
            advance(1)
        return reports
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    done, stop, shown = context.Value("i", 0), context.Event(), 0
    _shared["derivations"] = derivations
    with ProcessPoolExecutor(min(jobs, len(batches)), context, _start, (list(names), done, stop)) as pool:
        futures = [pool.submit(_examine_batch, batch, seed) for batch in batches]
        try:
            while wait(futures, timeout=0.2).not_done:
                advance((count := done.value) - shown)
                shown = count
        finally:
            stop.set()  # after Ctrl-C, the batches that are left end at once
        found = {place: report for future in futures for place, report in future.result()}
    return [found[place] for place in range(len(derivations))]


def _batches(derivations: Sequence[Derivation], jobs: int) -> list[list[int]]:
    """Whole topics if there are enough, since each process has to prove the lemmas that it uses."""
    places = range(len(derivations))
    topics = [list(group) for _, group in groupby(places, key=lambda place: derivations[place].topic)]
    if len(topics) > 2 * jobs:
        return sorted(topics, key=len, reverse=True)
    size = max(4, len(derivations) // (4 * jobs))
    return [list(places[start : start + size]) for start in places[::size]]


def _start(names: list[str], done: Any, stop: Any) -> None:
    if "derivations" not in _shared:
        with redirect_stdout(None):
            _shared["derivations"] = select(names)
    _shared.update(done=done, stop=stop)


def _examine_batch(places: list[int], seed: int) -> list[tuple[int, Report]]:
    reports = []
    for place in places:
        if _shared["stop"].is_set():
            break
        reports.append((place, examine(_shared["derivations"][place], seed)))
        with _shared["done"].get_lock():
            _shared["done"].value += 1
    return reports
