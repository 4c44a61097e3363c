"""A report as one offline HTML page, with typeset formulas and the kernel's proofs."""

import re
from html import escape
from itertools import groupby

from derive.notation.latex_out import latex
from derive.notation.operators import unfold
from derive.render import mathml, page
from proofs.checker.knowledge import size
from proofs.checker.listing import details, summary
from proofs.checker.results import Report, Result
from proofs.kernel import rules

__all__ = ["fragment", "webpage"]

_STYLE = """<style>
.checked article { border-left: 4px solid var(--ink); margin: 1em 0; padding: 0.2em 0.9em; --ink: #888; }
.checked article header { font: 0.85em sans-serif; }
.checked article header b { color: var(--ink); margin-right: 0.8em; text-transform: uppercase; }
.checked article.refuted { --ink: #d0392b; background: #d0392b10; }
.checked article.conditional { --ink: #b87800; }
.checked article.proved { --ink: #2e8b57; }
.checked article.definition { --ink: #2a66b0; }
.checked .formula { margin: 0.4em 0; padding: 0.2em 0; overflow-x: auto; overflow-y: hidden; }
.checked dl { display: grid; grid-template-columns: 8.5em minmax(0, 1fr); gap: 0.2em 0.8em; }
.checked dl { margin: 0; font-size: 0.9em; }
.checked dt { opacity: 0.7; }
.checked dd { margin: 0; overflow-wrap: anywhere; }
.checked code { font-size: 0.85em; }
.checked summary { cursor: pointer; }
.checked ol { margin: 0.3em 0; }
</style>"""
_LARGEST_SHOWN = 400
_SECTIONS = {
    "refuted": "Refuted",
    "conditional": "True only under an assumption",
    "unknown": "Not decided",
    "unreadable": "Not read",
    "proved": "Proved",
    "definition": "Definitions and givens",
}


def _formula(latex: str) -> str:
    return f'<div class="formula">{mathml(latex, display=True)}</div>'


def _proof(result: Result) -> str:
    """The claim with its symbols written out, and the rules that the kernel applied to it."""
    written_out = unfold(result.claim)
    meanings = dict(re.findall(r"^    (\w+)  +(.*)$", rules.__doc__ or "", re.MULTILINE))
    steps = [
        f"<b>{escape(rule)}</b>{f' ({count} times)' * (count > 1)}: {escape(meanings.get(rule, ''))}"
        for rule, run in groupby(result.proof)
        for count in [len(list(run))]
    ] or ["the two sides have one normal form"]
    is_shown = written_out != result.claim and size(written_out) < _LARGEST_SHOWN
    return (
        "<details><summary>replayed by the kernel</summary>"
        + (f"By the definitions, the claim is{_formula(latex(written_out))}" if is_shown else "")
        + f"<ol>{''.join(f'<li>{step}</li>' for step in steps)}</ol></details>"
    )


def _result(result: Result) -> str:
    rows = [("typed", f"<code>{escape(result.source)}</code>")]
    rows += [(label, escape(text)) for label, text in details(result)]
    if result.suggestion:
        rows.append(
            ("did you mean", f"{_formula(result.suggestion)}<code>{escape(result.suggestion)}</code>")
        )
    if result.claim is not None:
        rows.append(("proof", _proof(result)))
    cell = f", cell {result.place.cell}" if result.place.cell else ""
    return (
        f'<article class="{result.verdict}">'
        f"<header><b>{result.verdict}</b>{escape(str(result.place))}{cell}</header>"
        + (_formula(result.read_as) if result.read_as else "")
        + f"<dl>{''.join(f'<dt>{label}</dt><dd>{text}</dd>' for label, text in rows)}</dl></article>"
    )


def fragment(report: Report, *, headed: bool = False) -> str:
    """The results, the most pressing first."""
    parts = []
    ordered = sorted(report.results, key=lambda result: list(_SECTIONS).index(result.verdict))
    for verdict, results in groupby(ordered, lambda result: result.verdict):
        parts += [f'<h2 id="{verdict}">{_SECTIONS[verdict]}</h2>'] * headed + [
            _result(result) for result in results
        ]
    return f'{_STYLE}\n<div class="checked">\n' + "\n".join(parts) + "\n</div>"


def webpage(report: Report, title: str) -> str:
    links = " · ".join(
        f'<a href="#{verdict}">{name}</a>' for verdict, name in _SECTIONS.items() if report.counts[verdict]
    )
    head = f"<h1>{escape(title)}</h1>\n<p>{escape(summary(report))}</p>\n<p class='small'>{links}</p>\n"
    return page(title, head + fragment(report, headed=True))
