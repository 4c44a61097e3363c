"""Rewrites numeric/generated/ from the proved results: `python -m proofs.generate [TOPIC ...]`."""

import argparse
import ast
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from derive import catalogue
from derive.compiler import CompileError, module_source
from derive.derivation import Derivation

__all__ = ["FOLDER", "is_stale", "main", "write"]

FOLDER = Path(__file__).resolve().parents[1] / "numeric" / "generated"


def is_stale(topic: str, items: Sequence[Derivation], folder: Path = FOLDER) -> bool:
    """Whether the topic's module differs, in more than layout, from what the compiler writes now."""
    path = folder / f"{topic}.py"
    written = path.read_text("utf-8") if path.exists() else ""
    return ast.dump(ast.parse(written)) != ast.dump(ast.parse(module_source(topic, items)))


def write(topic: str, items: Sequence[Derivation], folder: Path = FOLDER) -> None:
    """Write the topic's module, unless the kernel fails to prove one of the results that it computes."""
    from proofs.verify import prove

    source = module_source(topic, items)
    unproved = [item.id for item in items if item.computes and prove(item).verdict != "proved"]
    if unproved:
        raise CompileError(f"{topic} was not written, since these are not proved: {', '.join(unproved)}")
    path = folder / f"{topic}.py"
    if source:
        scratch = path.with_suffix(".tmp")
        scratch.write_text(_formatted(source), "utf-8", newline="\n")
        scratch.replace(path)
    else:
        path.unlink(missing_ok=True)


def _formatted(source: str) -> str:
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(FOLDER / "module.py")]
    done = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", cwd=FOLDER)
    if done.returncode:
        raise CompileError(f"ruff, from the dev extra, could not lay out the code: {done.stderr.strip()}")
    return done.stdout


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs.generate", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help="every topic, if none is named")
    parser.add_argument("--print", action="store_true", help="show the code, without proving or writing it")
    options = parser.parse_args(arguments)
    if unknown := sorted(set(options.topics) - set(catalogue.TOPICS)):
        parser.error(f"no topic is called {unknown[0]}; choose from {', '.join(catalogue.TOPICS)}")
    status = 0
    for topic in options.topics or catalogue.TOPICS:
        try:
            if options.print:
                print(_formatted(module_source(topic, catalogue.topic(topic))))
            else:
                write(topic, catalogue.topic(topic))
        except CompileError as error:
            print(f"error: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    raise SystemExit(main())
