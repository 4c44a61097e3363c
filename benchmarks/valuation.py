"""`actuproof value` on a million members, CSV to CSV: its time, its memory, and how they grow."""

import csv
import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from harness import Row, report

from numeric.direct.valuation import Member
from numeric.mortality import named
from numeric.valuation import winklevoss

PLAN = Path(__file__).parents[1] / "examples" / "db_plan.toml"
MILLION = 1_000_000


def write_census(path: Path, count: int) -> None:
    random = np.random.default_rng(1)
    ages = random.integers(20, 58, count)
    columns = (
        random.choice(["M", "F"], count),
        ages,
        random.integers(20, ages + 1),
        random.integers(2e6, 3e7, count),
    )
    with path.open("w") as file:
        file.write("id,sex,age,entry_age,monthly_salary\n")
        for start in range(0, count, 10_000):  # in blocks: a child's peak memory starts from its parent's
            rows = zip(*(column[start : start + 10_000].tolist() for column in columns), strict=True)
            file.writelines(f"E{k:07},{','.join(map(str, row))}\n" for k, row in enumerate(rows, start))


def run(folder: Path, count: int) -> tuple[float, float]:
    """Wall seconds and peak megabytes of the whole command, start-up included."""
    write_census(folder / "census.csv", count)
    command = [sys.executable, "-m", "actuproof", "value", "census.csv", "--plan", str(PLAN), "-o", "out.csv"]
    start = time.perf_counter()
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit("actuproof value failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def check_against_cash_flows(path: Path, count: int = 1000) -> float:
    """Check the first members against the plain-Python valuation, and return its seconds a member."""
    alive = {
        sex: dict(enumerate(named(table).lx(np.arange(112)).tolist()))
        for sex, table in (("M", "tmi2011-male"), ("F", "tmi2011-female"))
    }
    in_service = dict(enumerate(winklevoss().lx, 20))
    with path.open() as file:
        rows = list(itertools.islice(csv.DictReader(file), count))
    start = time.perf_counter()
    for row in rows:
        age, entry, salary = int(row["age"]), int(row["entry_age"]), float(row["salary"])
        salaries = {u: salary * 1.075 ** (u - age) for u in range(entry, 58)}
        member = Member(
            entry, age, 58, salaries, in_service, alive[row["sex"]], lambda u, x=age: 1.07 ** (x - u), 0.025
        )
        expected = [member.pvfb(), member.normal_cost("accrued-benefit")]
        np.testing.assert_allclose([float(row["pvfb"]), float(row["normal_cost"])], expected, rtol=1e-10)
    return (time.perf_counter() - start) / count


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        quarter, _ = run(Path(name), MILLION // 4)
        seconds, megabytes = run(Path(name), MILLION)
        by_hand = check_against_cash_flows(Path(name) / "out.csv") * MILLION
    work, growth = "value a million members, CSV to CSV", seconds / quarter
    report(
        [
            Row(
                work,
                f"{seconds:.1f} s",
                f"a Python loop, scaled from 1,000: {by_hand:.0f} s",
                f"{by_hand / seconds:.0f}×",
                "under 15 s",
                seconds < 15,
            ),
            Row("the same, peak memory", f"{megabytes:.0f} MB", target="under 1 GB", met=megabytes < 1000),
            Row(
                "the same, against a quarter of the members",
                f"{growth:.1f}× the time",
                target="linear: under 5×",
                met=growth < 5,
            ),
        ]
    )


if __name__ == "__main__":
    main()
