"""Run every benchmark in this folder, or those named, and print one Markdown table.

    python benchmarks/run.py [life cir commands ...]
    python benchmarks/run.py --record

--record runs them all, and also puts the table in docs/performance.md.
The status is 1 if a benchmark failed, as it does when its answers disagree with a peer's.
"""

import json
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

from harness import ROW_MARK, Row, markdown

FOLDER = Path(__file__).parent
PAGE = FOLDER.parent / "docs" / "performance.md"


def machine() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = models[0] if models else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def record(results: str) -> None:
    between_marks = re.compile(r"(?<=<!-- results -->\n).*(?=<!-- end -->)", re.DOTALL)
    PAGE.write_text(between_marks.sub(lambda _: f"{results}\n\n", PAGE.read_text("utf-8")), "utf-8")


def main(arguments: list[str]) -> int:
    recording = arguments == ["--record"]
    names = [] if recording else arguments
    known = {path.stem for path in FOLDER.glob("*.py")} - {"harness", "run"}
    if set(names) - known:
        print(f"the benchmarks are: {', '.join(sorted(known))}", file=sys.stderr)
        return 2
    rows, status = [], 0
    for name in names or sorted(known, key=lambda name: (name != "life", name != "cir", name)):
        print(f"running {name}", file=sys.stderr)
        command = [sys.executable, str(FOLDER / f"{name}.py"), "--rows"]
        finished = subprocess.run(command, stdout=subprocess.PIPE, text=True)
        printed = [line for line in finished.stdout.splitlines() if line.startswith(ROW_MARK)]
        rows += [Row(**json.loads(line.removeprefix(ROW_MARK))) for line in printed]
        if finished.returncode or not printed:
            rows.append(Row(name, "failed: see its message above", met=False))
            status = 1
    results = f"{machine()}\n\n{markdown(rows)}"
    print(results)
    if recording and not status:
        record(results)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
