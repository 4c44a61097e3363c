import os
import re
import shutil
from functools import cache
from xml.etree import ElementTree

import pytest
import sympy
from sympy import Eq, Ne, Piecewise

from derive import render
from derive.catalogue import TOPICS, catalogue, topic
from derive.derivation import Argument, Cases, Chain, Claim, Derivation, Every, Induction, Instance
from derive.notation import Assumption, ForAll, d, define, function, i, insurance, k, l, n, real, udd, v, x
from derive.notation.latex_out import plain
from derive.reasons import definition, induction_hypothesis
from derive.render import Verdict, compose
from derive.render.model import Math
from derive.render.pdf import run_tex
from derive.render.prose import prose
from derive.render.tex_text import tex_text
from derive.render.words import Words

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex") and not os.environ.get("CI"), reason="needs TeX")
FORMATS = (render.to_text, render.to_markdown, render.to_html, render.to_latex)

w = function("w")
growth = define("G", [k], (1 + i) ** k)
recursion = ForAll(k, k >= 0, Eq(w(k + 1), (1 + i) * w(k)))
lemma = Derivation("mine.discount", lambda: Chain(d).equals(1 - v, by=definition), (i > -1,), "Discount")


def _grows():
    step = Chain(w(k + 1)).equals((1 + i) * w(k), by=[recursion, lemma])
    step = step.equals(growth(k + 1), by=induction_hypothesis)
    induction = Induction(Eq(w(k), growth(k)), k, Claim(Eq(w(0), growth(0))), step)
    either = Eq(v**n, Piecewise((1, Eq(i, 0)), (v**n, True)))
    cases = Cases(either, (Eq(i, 0), Claim(either)), (Ne(i, 0), Claim(either)))
    return Argument(induction, cases, conclusions=2)


theorem = Derivation("mine.growth", _grows, (Eq(w(0), 1), recursion, udd), "Growth", "Pertumbuhan")


def proved(item):
    return Verdict("cited" if item.cites else "proved")


def text_of(item, judge=proved, lang="en"):
    return " ".join(render.to_text(compose([item], judge, lang)).split())


def test_a_result_shows_all_that_it_rests_on():
    text = text_of(theorem, lambda _: Verdict("proved", (l(x) > 0,), ("Itô's formula",)))
    for part in (
        "Gₖ := (1 + i)ᵏ",
        "w₀ = 1; UDD (H2); H1.",
        "Variables: n whole; i, x, wₖ real.",
        "Side conditions that the kernel added: lₓ > 0.",
        "wₖ₊₁ = (1 + i) wₖ for all whole k ≥ 0 (H1)",
        "H1, §A.1 (2)",
        "= Gₖ₊₁ induction hypothesis (3)",
        "Case 2: i ≠ 0.",
        "The kernel checked all 5 steps. Cited axioms: Itô's formula.",
        "§A.1 Discount",
        "d = 1 - v",
    ):
        assert part in text


def test_indonesian():
    text = text_of(theorem, lang="id")
    assert all(
        word in text for word in ("Pertumbuhan", "Hipotesis.", "hipotesis induksi", "jika", "Terbukti.")
    )
    assert not re.search(r"\b(the|for all|with|whole|if|otherwise|Proof|Result)\b", text)
    with pytest.raises(ValueError, match="en or id"):
        Words("fr")


@pytest.mark.parametrize("write", FORMATS)
@pytest.mark.parametrize("judge", [None, lambda _: Verdict("unknown", step=2, cause="no rule applies")])
def test_an_unproved_derivation_never_looks_proved(write, judge):
    text = write(compose([theorem], judge))
    assert "Claim, not proved." in text
    assert ("STEP FAILS" in text) == ("no rule applies" in text) == (judge is not None)
    assert not re.search(r"Proved\.|Proof\.|Result\.|kernel checked", text)
    assert text.count("actuproof: on") <= 1  # at the very end: none of its steps is put to the checker


def test_the_checker_is_told_what_holds_where():
    directives = re.findall(r"% actuproof: (.*)", render.to_latex(compose([theorem], proved)))
    assert {"function G_{#1}, w_{#1}", "assume udd", "assume w_{0} = 1"} <= set(directives)
    local = directives.index("assume w_{k} = G_{k}")
    assert directives[local - 2 : local + 4] == [
        "begin",
        r"assume k \ge 0",
        directives[local],
        "on",
        "off",
        "end",
    ]


NAMED = Assumption("rule for α_1", recursion)
awkward = Derivation(
    "odd id_#1 & <b>",
    lambda: Chain(real("a%b") + real("<b>")).equals(
        real("größe") + function("f", latex="β_{#1}")(k), by=NAMED
    ),
    (Assumption("all of ω", NAMED),),
    text="<script>x</script> 100% $1-v$\n\n"
    r"Pay $5 and $10 \input{secret} $\input{secret}$ $a^$ $x_a_b$ $\frac{1}$ $\left(x$ δ ≤ ₖpₓ 中 ș ~^ "
    r"$<script>$ " + "w" * 200,
)


def test_an_authors_text_stays_text():
    document = compose([awkward], proved)
    page, source = render.to_html(document), render.to_latex(document)
    assert "<script" not in page and "<b>" not in page and "Pay $5 and $10" in page
    assert "<script" not in render.to_markdown(document)
    assert "rule for α_1 (H1)" in text_of(awkward)
    assert r"\input" not in source and r"100\% $1-v$" in source


@pytest.mark.parametrize("name", ["größe", "é", "φ%", "x^2", "a&b", r"\alpha", "日本"])
def test_an_odd_name_keeps_its_letters(name):
    symbol = real(name)
    assert plain(symbol) == "".join(ElementTree.fromstring(render.mathml(symbol)).itertext()) == name


@pytest.mark.parametrize(
    "maths", ["x^a'", r"\Big", r"a\limits_b", r"\left x\right y", r"x_\sqrt{2}", r"\text a", r"\sqrt[3]{x}"]
)
def test_maths_that_some_format_cannot_set_stays_as_typed(maths):
    assert prose(f"${maths}$") == (f"${maths}$",)


def test_maths_in_prose_needs_no_preamble():
    assert prose(r"$α≤β$ $$a_{\angl{n^{2}}}$$")[::2] == (
        Math(r"\alpha \leq \beta"),
        Math(r"a_{\overline{n^{2}}|}"),
    )


def test_an_earlier_part_is_cited_by_its_steps():
    every = Every(k, True, Chain(growth(k + 1)).equals((1 + i) * growth(k)))
    last = Claim(Eq(growth(3), (1 + i) * growth(2)), by=Instance(every.statement, {k: sympy.Integer(2)}))
    assert "(1) at k := 2 (2)" in text_of(Derivation("mine.twice", lambda: Argument(every, last)))


def overfull(document):
    pdf, log = run_tex(render.to_latex(document))
    assert pdf.startswith(b"%PDF")
    return re.findall(r"Overfull \\[hv]box.*|Missing character.*", log)


@needs_tex
def test_awkward_input_compiles_and_fits():
    long_sum = sympy.expand((i + x + real("A") + real("M")) ** 3)
    wide = Chain(long_sum / (1 + long_sum)).equals(2**long_sum, by=[lemma] * 2).at_most(sympy.sqrt(long_sum))
    items = [awkward, theorem, Derivation("mine.wide", lambda: wide, (long_sum > 0,))]
    assert overfull(compose(items, lambda item: Verdict("unknown", step=1, cause="x_1 ≤ 100%"))) == []


@needs_tex
def test_every_letter_compiles():
    letters = [letter for letter in map(chr, range(0x2400)) if letter.isprintable()]
    assert (
        overfull(compose([Derivation("mine.letters", lemma.write, text="All\n\n" + " ".join(letters))])) == []
    )
    assert tex_text("ạ Α ő") == r"\d{a} A ő"


@cache
def book(lang="en"):
    return compose(catalogue(), proved, lang)


@needs_tex
@pytest.mark.parametrize("lang", render.LANGUAGES)
def test_no_line_of_the_catalogue_runs_off_the_page(lang):
    assert overfull(book(lang)) == []


def test_the_catalogue_fits_a_terminal():
    assert (
        max(len(re.sub("[\u0300-\u036f]", "", line)) for line in render.to_text(book(), 80).splitlines())
        <= 80
    )


def test_the_page_is_offline_and_its_links_land():
    page = render.to_html(book())
    assert not re.search(r"<script|<link|src=|url\(|https?:", page)
    body = ElementTree.fromstring(page[page.index("<body") : page.index("</html>")])
    ids = [element.get("id") for element in body.iter() if element.get("id")]
    assert len(ids) == len(set(ids))
    assert {link.get("href")[1:] for link in body.iter("a")} <= set(ids)
    assert not re.findall(r".{20}[\\$].{20}", "".join(body.itertext()))  # no LaTeX is left unconverted


@pytest.mark.parametrize("name", TOPICS)
def test_every_topic_is_a_chapter_in_both_languages(name):
    titles = {
        heading.title
        for lang in render.LANGUAGES
        for heading in book(lang).headings
        if heading.anchor == f"chapter-{TOPICS.index(name) + 1}"
    }
    assert len(titles) == 2
    assert [item.id for item in topic(name) if not item.indonesian] == []
    sources = " ".join(Words("id").citation(item.source) for item in topic(name))
    assert not re.search(r"\b(and|to|of|the|sections?)\b", sources)


def test_a_page_with_two_meanings_for_a_letter_is_not_put_to_the_checker():
    clash = Derivation("mine.clash", lambda: Chain(real("d") + d).equals(real("d") + i * v), (i > 0,))
    opened = [render.to_latex(compose([item], proved)).count("actuproof: on") for item in (clash, lemma)]
    assert opened == [1, 2]


def test_the_one_of_term_insurance_keeps_clear_of_a_frequency():
    monthly = Derivation(
        "mine.monthly", lambda: Chain(insurance(x, n, frequency=12)).at_least(insurance(x, n))
    )
    source = render.to_latex(compose([monthly], proved))
    assert r"A_{\stackrel{1}{x}:\angl{n}}^{(12)} &\ge A_{\overset{1}{x}:\angl{n}}" in source
