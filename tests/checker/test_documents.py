"""Finding the formulas in each kind of document, with the lines of their relation signs."""

import json
from pathlib import Path

import pytest

import actuproof
from actuproof.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "notes.tex"


def outline(results):
    return [(result.line, result.verdict) for result in results]


def test_environments(checked):
    text = r"""\documentclass{article}
\begin{document}
It costs \$5, or 50\% of $d = iv$ % $d = i$
and \(v = 1 + d\).
\begin{align}
  a_{\overline{n}|} &= v + v^2 \nonumber \\
      &\quad + \dots + v^n && \text{by definition} \\[2pt]
      % a remark, with an = in it
      &= \frac{1 - v^n}{d} \label{eq:a=b} \\
  \intertext{and also}
  d &= 1 - v, & \delta &= \ln(1+i).
\end{align}
\begin{eqnarray*}
  v & = & 1 - d \\
    & = & e^{-\delta}
\end{eqnarray*}
\begin{gather} i - d = id \\ v + d = 2 \end{gather}
\begin{equation}\begin{split}
  d &= \frac{i}{1+i}
    \\ &=
    iv
\end{split}\tag{2.1}\end{equation}
\[ \unheardof = 1 \]
\begin{verbatim} $d = i$ \end{verbatim} \verb|$d = i$| \iffalse $d = i$ \fi
$$ \begin{cases} d = iv \\ v = 1 - i \end{cases} $$
\end{document}
$d = i$
"""
    assert outline(checked(text, "a.tex")) == [
        *[(3, "proved"), (4, "refuted"), (6, "proved"), (9, "refuted"), (11, "proved"), (11, "proved")],
        *[(14, "proved"), (15, "proved"), (17, "proved"), (17, "refuted"), (19, "proved"), (20, "proved")],
        *[(23, "unreadable"), (25, "proved"), (25, "refuted")],
    ]


def test_macros_and_included_files(checked, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "mine.sty").write_text(
        r"\def\disc#1{v^{#1}} \newcommand{\be}{\begin{equation}} \def\ee{\end{equation}}"
    )
    (tmp_path / "parts" / "one.tex").write_text(
        "\n\\be \\ann = \\frac{1 - \\disc{n}}{d} \\ee \\input{parts/one}"
    )
    text = r"""\usepackage{amsmath,mine}
\newcommand{\roof}[1]{\vbox{\hrule\hbox{$#1$\vrule}}}
\newcommand*\ann[1][n]{a_{\roof{#1}}}
\input{parts/one} \include{absent}
\renewcommand{\disc}[1]{(1+i)^{#1}} $\ann[1] = \disc{-1}$
"""
    results = checked(text, "main.tex")
    assert [(Path(result.place.file).name, result.line, result.verdict) for result in results] == [
        ("one.tex", 2, "refuted"),
        ("one.tex", 2, "unreadable"),
        ("main.tex", 4, "unreadable"),
        ("main.tex", 5, "proved"),
    ]
    assert results[0].source == r"\ann = \frac{1 - \disc{n}}{d}"


@pytest.mark.parametrize("name", ["a.md", "a.Rmd", "a.qmd"])
def test_markdown(checked, name):
    text = r"""---
title: "$5 or $6"
header-includes:
  - \newcommand{\vv}{\frac{1}{1+i}}
---
It costs $5 = five and $6, and $v = \vv$, or $ d = iv $, not `$d = i$`.

```{r}
x$a = y$b
```

    indented$code = x$y

<!-- $d = i$ -->
> $$
> d = 1 - v
>   = i
> $$ {#eq-d}

$$d = \frac{i}{1+i}$$

$$= iv$$

```math
v = 1 - d
```
"""
    expected = [(6, "proved"), (6, "proved"), (16, "proved"), (17, "refuted"), (20, "proved"), (22, "proved")]
    assert outline(checked(text, name)) == [*expected, (25, "proved")]


def test_notebook(checked):
    cells = [
        {"cell_type": "markdown", "source": ["$\\newcommand{\\vv}{1 - d}$\n", "$v = \\vv$"]},
        {"cell_type": "code", "source": ["print('$d = i$')"], "outputs": []},
        {"cell_type": "markdown", "source": ["Title\n", "\n", "$$d = i$$\n"]},
    ]
    text = json.dumps({"cells": cells}, indent=1)
    right, wrong = checked(text, "a.ipynb")
    assert (right.verdict, wrong.verdict) == ("proved", "refuted")
    assert (wrong.place.cell, wrong.place.cell_line) == (3, 3)
    assert "$$d = i$$" in text.split("\n")[wrong.line - 1]


def test_skipping(checked):
    text = r"""% actuproof: skip
\[ d = i \]
$d = i$ and $v = i$ % actuproof: skip
\begin{equation} % actuproof: skip
  d = i
\end{equation}
% actuproof: off
$d = i$ $d = v$
% actuproof: on
$d = i$
% actuproof: skpi
"""
    assert outline(checked(text, "a.tex")) == [(10, "refuted"), (11, "unreadable")]


def test_the_rest_goes_on_after_a_broken_formula(checked):
    text = "$\\frac{1}{2 = 3$\n\nan open $d = \n\n\\def\\x{\\x\\x} $\\x = 1$\n\n$d = i$"
    assert outline(checked(text, "a.tex")) == [
        (1, "unreadable"),
        (3, "unreadable"),
        (5, "unreadable"),
        (7, "refuted"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.filterwarnings("ignore:.*is not UTF-8")
def test_as_windows_saves_it(tmp_path, encoding):
    file = tmp_path / "a.tex"
    file.write_bytes("Café\r\n\r\n\\[ d\r\n = i \\]\r\n".encode(encoding))
    assert outline(actuproof.check(file).results) == [(4, "refuted")]


def test_the_command_points_at_the_line(capsys):
    assert main(["check", str(EXAMPLE)]) == 1
    printed = capsys.readouterr().out
    assert f"{EXAMPLE}:13: refuted: " in printed
    assert r"1 - d\,\ddot{a}_{x:\overline{n}|}" in printed
    assert printed.splitlines()[-1] == "9 links: 1 refuted, 6 proved, 2 definition"


def test_json(capsys):
    assert main(["check", "-e", "d = iv = 1 - v", "--json"]) == 0
    first, _ = json.loads(capsys.readouterr().out)["results"]
    assert {"line", "source", "read_as", "verdict", "hypotheses", "counterexample", "suggestion"} <= set(
        first
    )
    assert (first["line"], first["source"], first["read_as"]) == (1, "d = iv", r"d = i\,v")


def test_the_report_is_one_offline_page_in_which_text_stays_text(tmp_path):
    document, page = tmp_path / "a.md", tmp_path / "report.html"
    document.write_text(r"$d = iv$ $d = i$ $d = \text{<img src=x onerror=alert(1)>} \oops$")
    assert main(["check", str(document), "--report", str(page)]) == 1
    html = page.read_text(encoding="utf-8")
    assert "<math" in html and "replayed by the kernel" in html and "did you mean" in html
    assert "<img" not in html and "<script" not in html and "https://" not in html


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give a document"),
        (["absent.tex"], "absent.tex: no such file"),
        (["thesis.pdf"], "give the source"),
        (["broken.ipynb"], "broken.ipynb:1: this is not a notebook"),
        (["-e", "1 + v"], "no relation"),
        (["-e", "d = iv", "--assume", "uddd"], "did you mean udd?"),
        (["-e", "d = iv", "--assume", "1 < 0"], "never true"),
        (["-e", "d = iv", "--time-limit", "0"], "positive"),
        (["-e", "d = iv", "--report", "a.tex"], ".html"),
    ],
)
def test_bad_input(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("broken.ipynb").write_text("{")
    assert main(["check", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
