"""The shape of the project: which package may import which, and what starts without heavy libraries."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FORBIDDEN = {
    "numeric": ("actuproof", "proofs", "derive", "sympy"),
    "derive": ("actuproof", "proofs", "numeric"),
    "proofs": ("actuproof",),
    "proofs/kernel": ("numeric", "proofs.search", "proofs.checker", "proofs.evaluation", "proofs.crosscheck"),
    "numeric/direct": ("numeric.generated", "numeric.primitives"),
    "numeric/generated": ("numeric.direct",),
}
HEAVY = {
    "numpy",
    "scipy",
    "sympy",
    "mpmath",
    "matplotlib",
    "openpyxl",
    "z3",
    "flint",
    "lark",
    "numba",
    "rich",
}


def imports_of(path):
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            yield from (".".join(filter(None, [*start, node.module, alias.name])) for alias in node.names)


def modules_in(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    return [
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in paths
    ]


def loaded_by(code):
    report = "\nimport sys; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code + report], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_run_one_way(folder):
    banned = tuple(f"{name}." for name in FORBIDDEN[folder])
    found = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in (ROOT / folder).rglob("*.py")
        for name in imports_of(path)
        if f"{name}.".startswith(banned)
    ]
    assert modules_in(folder) and not found


def test_no_numeric_module_loads_sympy():
    modules = modules_in("numeric")
    # The one module that needs numba is imported only when numba is installed.
    code = f"""
for name in {modules}:
    try:
        __import__(name)
    except ModuleNotFoundError as error:
        assert error.name == "numba"
"""
    assert "sympy" not in loaded_by(code)


def test_the_direct_code_does_not_reach_generated_code():
    loaded = loaded_by(f"import {', '.join(modules_in('numeric/direct'))}")
    assert not [name for name in loaded if name.startswith("numeric.generated")]


def test_help_loads_no_heavy_library():
    code = """
from actuproof.cli import COMMANDS, main
assert not any(main([*words, "--help"]) for words in [[], *([name] for name in COMMANDS)])
"""
    assert not HEAVY & loaded_by(code)
