"""How long the command line takes to start, and to verify the whole catalogue, each in a new process."""

import subprocess
import sys
import time

from harness import Row, best_time, report

LIFE_TOPICS = ("interest", "survival", "insurance", "makeham")


def python(*arguments: str, check: bool = True) -> int:
    return subprocess.run([sys.executable, *arguments], check=check, stdout=subprocess.DEVNULL).returncode


def start_up() -> Row:
    ours = best_time(lambda: python("-m", "actuproof", "--help"))
    peer = best_time(lambda: python("-c", "import sympy"))
    return Row(
        "`actuproof --help`",
        f"{ours:.2f} s",
        f"`import sympy` {peer:.2f} s",
        f"{peer / ours:.1f}×",
        "1×",
        ours < peer,
    )


def verification(work: str, topics: tuple[str, ...], limit: float) -> Row:
    start = time.perf_counter()
    failed = python("-m", "actuproof", "verify", *topics, check=False)
    seconds = time.perf_counter() - start
    return Row(
        f"`actuproof verify`, {work}, from cold",
        f"{seconds:.0f} s" + (", and it failed" if failed else ""),
        target=f"under {limit} s",
        met=seconds < limit and not failed,
    )


if __name__ == "__main__":
    report(
        [
            start_up(),
            verification("the four life topics", LIFE_TOPICS, 30),
            verification("every topic", (), 60),
        ]
    )
