"""Runs the examples in the README, in docs/, in the notebook and in docstrings.

Each page runs in a scratch folder that holds a copy of examples/. Every `python` block is run, and so is
each line of an `sh` block that starts with `actuproof`. A line that should fail ends with `# exit 1` or 2.
"""

import doctest
import importlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from actuproof.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*.md")])
FENCE = re.compile(r"^( *)(`{3,})(\w*)[^\n]*\n(.*?)^\1\2$", re.MULTILINE | re.DOTALL)
WITH_DOCTESTS = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("actuproof", "derive", "numeric", "proofs")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples_in(page):
    """Each Python block and each command, with its line number."""
    text = page.read_text("utf-8")
    for block in FENCE.finditer(text):
        line, body = text.count("\n", 0, block.start(4)) + 1, re.sub(rf"(?m)^{block[1]}", "", block[4])
        if block[3] == "python":
            yield "python", line, body
        elif block[3] in ("sh", "bash", "shell"):
            for command in re.finditer(r"(?m)^actuproof (?:.*\\\n)*.*", body):
                yield "sh", line + body.count("\n", 0, command.start()), command[0].replace("\\\n", " ")


def run_command(line):
    """In this process, which is much faster, unless the line needs a shell."""
    if not re.search(r"[|<>;&*$]", re.sub(r"'[^']*'|\"[^\"$]*\"| #.*", "", line)):
        return main(shlex.split(line, comments=True)[1:])
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    return subprocess.run(line, shell=True, env=os.environ | {"PATH": path}).returncode


def lacks_tex(line):
    return re.search(r"\bderive\b.*pdf", line) and not shutil.which("pdflatex") and not os.environ.get("CI")


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples_in(page))], ids=name_of)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for kind, line, source in examples_in(page):
        if kind == "python":
            exec(compile("\n" * (line - 1) + source, str(page), "exec"), namespace)
        elif not lacks_tex(source):
            expected = re.search(r"# exit (\d)\b", source)
            assert run_command(source) == (int(expected[1]) if expected else 0), f"{name_of(page)}:{line}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(
        r"`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", FENCE.sub("", page.read_text("utf-8")), flags=re.DOTALL
    )
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert not [target for target in targets if not (page.parent / target).exists()]


def test_the_notebook_runs(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    cells = json.loads((ROOT / "examples" / "tour.ipynb").read_text("utf-8"))["cells"]
    namespace = {"__name__": "__main__"}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    assert namespace["report"].verdict == "refuted"
    assert "Proved" in namespace["due_and_immediate"]._repr_html_()


@pytest.mark.parametrize("module", WITH_DOCTESTS)
def test_docstring_examples(module):
    assert doctest.testmod(importlib.import_module(module)).failed == 0
