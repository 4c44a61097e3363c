import json
import os
import shutil
from pathlib import Path

import pytest

from actuproof.cli import main
from derive.catalogue import find

ENDOWMENT = "insurance.endowment-annuity"
MINE = '''
from derive.derivation import Chain, derivation
from derive.notation import d, i, v

@derivation("mine.discount", given=[i > 0])
def discount():
    """Discount is interest paid early."""
    return Chain(d).equals(i * v).equals(1 {} v)
'''


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_list_finds_by_words(capsys):
    assert main(["list", "insurance", "ENDOWMENT", "--json"]) == 0
    rows = {row["id"]: row for row in json.loads(capsys.readouterr().out)["derivations"]}
    assert "1 - d ä" in rows[ENDOWMENT]["statement"]
    assert all(id.startswith("insurance.") for id in rows)
    assert main(["list", "zzzz"]) == 0
    assert "No derivation matches" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "mark"), [("a.tex", r"\begin{align*}"), ("a.md", "$$"), ("a.html", "<math")]
)
def test_the_outputs_name_chooses_the_format(name, mark):
    assert main(["derive", ENDOWMENT, "-o", name]) == 0
    assert mark in Path(name).read_text(encoding="utf-8")


def test_a_users_file_is_proved_or_marked(capsys):
    Path("right.py").write_text(MINE.format("-"))
    Path("wrong.py").write_text(MINE.format("+"))
    assert main(["derive", "right.py"]) == 0
    assert "Proved." in capsys.readouterr().out
    assert main(["derive", "wrong.py"]) == 1
    text = capsys.readouterr().out
    assert "Refuted. Step 2 fails: with i = " in text and "Proved." not in text


def test_a_false_lemma_proves_nothing(capsys):
    relies = """
@derivation("mine.relies", given=[i > 0])
def relies():
    return Chain(d).equals(1 + v, by=discount)
"""
    Path("wrong.py").write_text(MINE.format("+") + relies)
    assert main(["derive", "wrong.py", "--format", "html", "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert [row["verdict"] for row in result["derivations"]] == ["refuted", "refuted"]
    assert "Proved." not in result["document"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["insurance.endowment-anuity"], f"did you mean {ENDOWMENT}"),
        ([ENDOWMENT, "--format", "html", "-o", "a.pdf"], "--format is html"),
        ([ENDOWMENT, "-o", "a.docx"], "give --format"),
        ([ENDOWMENT, "--lang", "fr"], "--lang"),
        (["missing.py"], "no such file"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause, capsys):
    assert main(["derive", *arguments]) == 2
    error = capsys.readouterr().err
    assert cause in error and error.count("\n") == 1
    assert not os.listdir()


def test_without_tex_it_says_what_to_install(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["derive", ENDOWMENT, "--format", "pdf"]) == 2
    assert "texlive-latex-recommended" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("pdflatex") and not os.environ.get("CI"), reason="needs TeX")
def test_an_unnamed_pdf_replaces_only_our_own():
    Path("thesis.py").write_text(MINE.format("-"))
    assert [main(["derive", "thesis.py", "--format", "pdf"]) for _ in range(2)] == [0, 0]
    assert Path("thesis.pdf").read_bytes().startswith(b"%PDF")
    Path("thesis.pdf").write_bytes(b"%PDF my thesis")
    assert main(["derive", "thesis.py", "--format", "pdf"]) == 2
    assert Path("thesis.pdf").read_bytes() == b"%PDF my thesis"


def test_a_derivation_typesets_itself_in_a_notebook():
    import actuproof

    item = actuproof.derivation(ENDOWMENT)
    assert item is find(ENDOWMENT)
    assert "<math" in item._repr_html_() and "Proved." in item._repr_html_()
    assert r"\ddot{a}_{x:\overline{n}|}" in item._repr_latex_()
    assert "$$" in item._repr_markdown_()
