"""What every benchmark script shares: a timer, and one row format for the results."""

import json
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass

ROW_MARK = "row: "


@dataclass(frozen=True)
class Row:
    """One measurement. `met` is None where there is no target."""

    work: str
    ours: str
    peer: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The least wall-clock seconds of several runs, after one run to warm caches.

    Short work is repeated for a second, since a shared machine's speed wanders for longer than it takes.
    """
    work()
    times: list[float] = []
    while len(times) < repeats or sum(times) < 1:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def markdown(rows: Iterable[Row]) -> str:
    lines = ["| work | ours | peer | ratio | target | result |", "|---|---|---|---|---|---|"]
    for row in rows:
        result = {True: "met", False: "**missed**", None: ""}[row.met]
        lines.append(f"| {row.work} | {row.ours} | {row.peer} | {row.ratio} | {row.target} | {result} |")
    return "\n".join(lines)


def report(rows: Iterable[Row]) -> None:
    """Print a Markdown table or, for run.py, which passes --rows, one JSON line a row."""
    if "--rows" in sys.argv:
        for row in rows:
            print(ROW_MARK + json.dumps(asdict(row), default=bool))
    else:
        print(markdown(rows))
