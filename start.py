"""Install actuproof from this folder, then prove, typeset and price an endowment, or run the tests.

    python3 start.py
    python3 start.py test [PYTEST OPTIONS]

It installs into the active virtual environment, or else into .venv, which it makes.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
TOUR = (
    "verify insurance.endowment-annuity",
    "derive insurance.endowment-annuity",
    "derive insurance.endowment-annuity --format html -o endowment.html",
    "premium --age 40 --term 20 --mortality tmi2011-male --interest 6%",
)


def interpreter() -> Path:
    if sys.prefix != sys.base_prefix:
        return Path(sys.executable)
    scripts = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
    suffix = ".exe" if os.name == "nt" else ""
    if not (scripts / f"pip{suffix}").exists():
        venv.create(ROOT / ".venv", with_pip=True, symlinks=os.name != "nt")
    return scripts / f"python{suffix}"


def run(python: Path, module: str, *arguments: str) -> None:
    print(f"\n$ {module}", *arguments, flush=True)
    if status := subprocess.call([python, "-m", module, *arguments], cwd=ROOT):
        sys.exit(status)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before pip has checked the version
        sys.exit("actuproof needs Python 3.11 or later")
    if arguments and arguments[0] != "test":
        sys.exit(__doc__)
    python, package = interpreter(), ".[dev]" if arguments else "."
    run(python, "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", package)
    if arguments:
        run(python, "pytest", "--quiet", "--numprocesses=auto", "--dist=worksteal", *arguments[1:])
        return
    for command in TOUR:
        run(python, "actuproof", *command.split())
    print(f"\nThe typeset page is endowment.html. The command is {python.with_name('actuproof')}.")


if __name__ == "__main__":
    main(sys.argv[1:])
