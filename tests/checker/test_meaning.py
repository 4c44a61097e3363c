"""What a document means by a formula: what binds, what raises no alarm, and what still must."""

import pytest

import actuproof

WRONG = r"A_x = 1 - i\ddot a_x"

VECTORS = "<!-- actuproof: vector \\mathbf{u}, \\mathbf{w} -->\n<!-- actuproof: definite M -->\n"

NO_ALARM = [
    r"Given $A_{40} = 0.12$ and $i = 0.05$, find $\ddot a_{40}$.",
    r"$q_x = 0.01$, $\ddot a_x = 12$, $v = 0.95$, $n = 10$, $l_0 = 100{,}000$, $q_\omega = 1$",
    r"$$1000 = 100 a_{\overline{n}|}$$",
    r"$$(1+i)^{10} = 2$$",
    r"$$2 v^n = 1$$",
    r"$$1000 v^5 + 500 v^{10} - 1200 = 0$$",
    r"$$100 a_{\overline{10}|} = 50 s_{\overline{10}|}$$",
    r"$$a_{\overline{2n}|} = 1.5\,a_{\overline{n}|}$$",
    r"$$s_{\overline{10}|} = 2 a_{\overline{10}|}$$",
    r"$$x^2 - 5x + 6 = 0$$ $$2y + 3 = y + 5$$",
    r"$$P \ddot a_x = 1000 A_x$$",
    r"$$G \ddot a_x = A_x + 0.05 G \ddot a_x + 20$$",
    r"$$P_x = \frac{1000 A_x}{\ddot a_x}$$",
    r"Suppose that $q_{x+1} = 2 q_x$.",
    r"Find the age at which $\ddot a_x = e_x$.",
    r"$$q_{x+1} = 1.1\,q_x$$",
    r"$$\ddot a^{(12)}_x \approx \ddot a_x - \frac{11}{24}$$",
    r"$$\ddot a^{(m)}_x = \ddot a_x - \frac{m-1}{2m}$$",
    r"A common approximation is $\bar A_x = (1+i)^{1/2} A_x$.",
    r"$$(1+i)^n \approx 1 + ni$$ $$\frac{1}{3} \approx 0.3$$",
    r"$$\mu_x = 0.0007 + 0.00005 \cdot 10^{0.04x}$$",
    r"$$l_x = 1000\sqrt{100 - x}$$ so $$\mu_x = \frac{1}{2(100 - x)}$$",
    r"$$S_0(x) = \left(1 - \frac{x}{120}\right)^{1/6}$$",
    r"Let $d = 40$ be the target. Then $2d = 80$ and $d - 1 = 39$.",
    r"$$d = \mathbb{E}[x_T]$$ $$d^2 = d \cdot d$$",
    r"$$v = \frac{s}{t}$$ $$v t = s$$",
    r"Here $d$ is the number of days, so $$i = \frac{d}{365}$$",
    r"Salary grows as $S_{x+t} = S_x (1+s)^t$, so $S_{x+1} = S_x (1+s)$.",
    r"$$C_t = NC + S_t$$ $$A_k = B_k + D_k$$ $$p_k = S(k-1) - S(k)$$",
    r"For $i = 1, 2, \dots, n$ we have $t_i = i h$.",
    r"$\ddot a_{\overline{n}|} = n$ when $i = 0$.",
    r"$$\ddot a_{\overline{n}|} = n, \quad i = 0$$",
    r"$$v^n = \prod_{t=1}^n \frac{1}{1 + r_t}$$",
    r"$$a_{10} = \frac{1 - v^{10}}{i}$$",
    r"$${}_tP_x = \frac{l_{x+t}}{l_x}$$",
    r"Let $i = 0.05$. So $v = 0.9524$. At 6%, $v = 0.9434$.",
    "## Exercise 1\n$i = 0.05$\n\n## Exercise 2\n$a_{\\overline{10}|} = 7.3601$",
    r"$i = 0.05$ and $v = 0.9524$; later $i = 0.06$ and $v = 0.9434$.",
    r"$$1000 \times 1.6289 = 1628.89$$ $$0.06 \times 100 = 6\%$$ $$1500 \times 1000 = 1.5 \text{ million}$$",
    r"$$Y = a_{\overline{n}|}$$ and then $$Y = \ddot a_{\overline{n}|}$$",
    r"$$v^{10} = 0.5 \Rightarrow (1+i)^{10} = 2 \Rightarrow i = 0.0718$$",
    r"If $\delta < 0$ or $i > 0.05$ or $q_x < 0.5$, then stop.",
    r"$$\mathrm{Var}(X) = E[X^2] - E[X]^2$$ $$E[XY] = E[X]E[Y]$$",
    r"$$1000 A_x = 120$$ $${}_{10}p_{50} = 0.9$$",
    r"$$i^{(12)} = 12\%$$ $$\frac{i^{(12)}}{12} = 0.01$$ $$i = 12.68\%$$",
    r"$$\delta_t = 0.01 t$$ $$a(t) = e^{0.005 t^2}$$ $$v(t) = \frac{1}{a(t)}$$",
    r"$$a_{\overline{10}|} = \frac{1 - 1.05^{-10}}{0.05} = 7.7217$$",
    r"Claims acceleration gives $\bar A_x = (1+i)^{1/2} A_x$. So $\bar A_x = A_x \sqrt{1+i}$.",
    r"A common mistake is to write $\ddot a_x = a_x$.",
    r"At zero interest, $\ddot a_x = 1 + e_x$. As $n \to \infty$, $a_{\overline{n}|} = 1/i$.",
    r"If nobody dies, then $\ddot a_{x:\overline{n}|} = \ddot a_{\overline{n}|}$.",
    r"Under Balducci's hypothesis, ${}_{1-s}q_{x+s} = (1-s) q_x$.",
    r"$$\ddot a_{60:65} = \sum_{k=0}^\infty v^k {}_kp_{60}\,{}_kp_{65}$$",
    r"$$q_x = q_x^d + q_x^w$$ $${}_tp_x^{11} = e^{-\int_0^t \mu_{x+s}^{12} ds}$$",
    r"$$i^m = m((1+i)^{1/m} - 1)$$",
    r"$$q_x = D_x/N_x$$ $$L_x = l_{x+1} + a_x d_x$$ $$S_{x+1} = S_x p_x$$",
    r"$$l_x = 2 l_{x+10}$$",
    "1. At $i = 0.05$, $v = 0.9524$.\n2. $a_{\\overline{10}|} = 7.3601$, so $v^{10} = 0.5584$.",
    r"The deductible is $d = 0.5$. So $(1+i)^2 = 1.1025$.",
    r"$$45678.9 \times 1.03 = 47000$$",
    r"Usually $q_x < q_{x+1}$.",
    r"For a single premium policy, ${}_tV_x = A_{x+t}$.",
    r"$${}_tV_x = 0$$ for a policy that has lapsed, and $$P_x = 0.02$$",
]

LAST_VERDICT = [
    (r"Let $i = 0.05$. Then $v = 0.9524$.", "proved"),
    (r"Let $i = 0.05$. Then $v = 0.9434$.", "refuted"),
    (r"Let $i = 5\%$. Then $\ddot a_{\overline{10}|} = 8.1078$.", "proved"),
    (r"Let $i = 5\%$. Then $\ddot a_{\overline{10}|} = 7.7217$.", "refuted"),
    (r"Take $\delta = 0.06$, $n = 10$. So $v^n = 0.5488$.", "proved"),
    (r"$i = 0.05$. Then $\ddot a_{\overline{n}|} = 1.05\,a_{\overline{n}|}$.", "proved"),
    (r"Let $i = 0.05$. As ever, $$" + WRONG + "$$", "refuted"),
    (r"Given $A_{40} = 0.12$ and $i = 0.05$, we get $\ddot a_{40} = 18.48$.", "proved"),
    (r"Given $A_{40} = 0.12$ and $i = 0.05$, we get $\ddot a_{40} = 17.60$.", "refuted"),
    (r"Given $q_{50} = 0.1$ and $q_{51} = 0.2$, we have ${}_2p_{50} = 0.72$.", "proved"),
    (r"Given $q_{50} = 0.1$ and $q_{51} = 0.2$, we have ${}_2q_{50} = 0.30$.", "refuted"),
    (r"Given $l_{60} = 800$ and $l_{61} = 760$, we have $q_{60} = 0.05$.", "proved"),
    (r"Put $K = 1 - k$. Then $$(1 - K) U = k U$$", "proved"),
    (r"Put $u = 1 + i$. Then $$u v = 1$$", "proved"),
    (r"Put $P = A_x / \ddot a_x$. Then $$P + d = \frac{1}{\ddot a_x}$$", "proved"),
    (r"Put $P = A_x / \ddot a_x$. Then $$P + i = \frac{1}{\ddot a_x}$$", "refuted"),
    (r"Put $P = A_x / \ddot a_x$. Then $$P = \frac{1}{\ddot a_x} + d$$", "refuted"),
    (r"$$UL_t = AL - F_t$$ $$UL_{t+1} - UL_t = F_t - F_{t+1}$$", "proved"),
    (r"$$UL_t = AL - F_t$$ $$UL_{t+1} - UL_t = F_{t+1} - F_t$$", "refuted"),
    (r"$$X = (1+j)(F + C) = F + C + jF$$", "refuted"),
    (r"$$Z = v^{K+1}$$ $$E[Z] = A_x$$", "proved"),
    (r"$$v = \frac{1}{1+r}$$ $$d = r v$$", "proved"),
    (r"Let $\mu_x = 0.02$ for all $x$. Then ${}_tp_x = e^{-0.02 t}$.", "proved"),
    (r"Let $d = 40$. Much later, $$A_x = 1 - d\,\ddot a_x$$", "proved"),
    (r"If the rate is $i$, then $" + WRONG + "$.", "refuted"),
    (r"The value is given by $$" + WRONG + "$$", "refuted"),
    (r"$$1000 A_x = 1000 (1 - i \ddot a_x)$$", "refuted"),
    (r"$$1000(1.05)^{10} = 1000(1.6289) = 1648.9$$", "refuted"),
    (r"$$(0,212)(-0,265) + 0,170 = 0,114$$", "proved"),
    (r"$$a\_x = \ddot a\_x - 1$$", "proved"),
    (r"$$1.05^{10} = 1.65$$", "refuted"),
    (r"$$\frac{2}{3} = 0.66$$", "unknown"),
    ("<!-- actuproof: assume udd -->\n$${}_tq_x = t q_x$$", "proved"),
    ("$${}_tq_x = t q_x, \\quad 0 \\le t \\le 1$$", "conditional"),
    ("<!-- actuproof: assume 0 < K < 1 -->\n$$\\sum_{j=0}^\\infty K^j = \\frac{1}{1-K}$$", "proved"),
    ("<!-- actuproof: assume \\oops -->\n$$" + WRONG + "$$", "unknown"),
    (
        "<!-- actuproof: begin -->\n<!-- actuproof: assume i = 0 -->\n<!-- actuproof: end -->\n$$d = i$$",
        "refuted",
    ),
    ("When $i = 0$ it is easy.\n\n# Next\n$$d = i$$", "refuted"),
    ("When $i = 0$ it is easy.\n\nMore.\n\nAnd more.\n\n$$d = i$$", "unknown"),
    (r"For $i = 0$ see below. Otherwise $$a_{\overline{n}|} = \frac{1 + v^n}{i}$$", "refuted"),
    (r"$A_x = 1$, so $${}_tV_x = A_{x+t} - P_x \ddot a_{x+t} + 0.0$$", "proved"),
    (r"$$\sum_{k=0}^{n-1} (1+g)^k = \frac{(1+g)^n + 1}{g}$$", "refuted"),
    (r"$$D_{x+1} = p_x D_x$$", "refuted"),
    (
        VECTORS + r"$$\mathbf{u}^\top (2 M\mathbf{w}) = 2 \mathbf{w}^T M \mathbf{u}$$",
        "proved",
    ),
    (VECTORS + r"$$\mathbf{u}^\top M^{-1} \mathbf{w} = \mathbf{u}^\top M \mathbf{w}$$", "refuted"),
    (VECTORS + r"$$\mathbf{u} \mathbf{w}^\top = M$$", "unreadable"),
    (VECTORS + r"$$\mathbf{u} + 1 = \mathbf{w}$$", "unreadable"),
    ("<!-- actuproof: random Z -->\n$$E[c Z + b] - b = c E[Z]$$", "proved"),
    ("$$E[c Z + b] - b = c E[Z]$$", "unknown"),
    ("<!-- actuproof: real d -->\n$$d = 1 - v$$", "definition"),
]


@pytest.mark.parametrize("text", NO_ALARM)
def test_no_false_alarm(checked, text):
    results = checked(text)
    assert results
    assert [result.source for result in results if result.verdict == "refuted"] == []


@pytest.mark.parametrize(("text", "verdict"), LAST_VERDICT)
def test_what_came_before_binds(checked, text, verdict):
    *earlier, last = checked(text)
    assert last.verdict == verdict, last.note
    assert "refuted" not in [result.verdict for result in earlier]


def test_a_condition_in_the_next_sentence_is_not_the_formula_s(checked):
    first, _ = checked(r"$$a_{\overline{n}|} = \frac{1 - v^n}{d}.$$ When $i = 0$, it is $n$.")
    assert first.verdict == "refuted"


def test_a_proof_lists_the_givens_that_it_used(checked):
    last = checked(r"Let $i = 0.05$ and $n = 3$. Then $d = 0.0476$.")[-1]
    assert last.hypotheses == ("i = 0.05",)


def test_what_cancels_is_still_a_hypothesis():
    assert actuproof.check(r"\frac{x - 1}{x - 1} = 1").hypotheses == ("x - 1 ≠ 0",)


@pytest.mark.parametrize("formula", [r"\frac{0}{1 - v - d} = 0", r"\frac{1}{1 - 1} = 0"])
def test_a_division_by_zero_proves_nothing(formula):
    assert actuproof.check(formula).verdict in ("unknown", "unreadable")


@pytest.mark.parametrize(
    ("formula", "suggestion"),
    [
        (WRONG, r"A_{x} = 1 - d\,\ddot{a}_{x}"),
        (r"a_{\angln} = \sum_{k=0}^n v^k", r"a_{\overline{n}|} = \sum_{k=1}^{n} v^{k}"),
        (r"\ddot a_x = 1 + v \ddot a_{x+1}", r"\ddot{a}_{x} = 1 + v\,p_{x}\,\ddot{a}_{x+1}"),
        (r"{}_nE_x = v^n {}_nq_x", r"{}_{n}E_{x} = v^{n}\,{}_{n}p_{x}"),
        (r"\delta = \ln v", r"\delta = -\ln(v)"),
        ("1.05^{10} = 1.6389", "1.05^{10} = 1.6289"),
        (r"\ddot a_x = \frac{1}{d}", None),
    ],
)
def test_a_suggestion_is_itself_proved(formula, suggestion):
    report = actuproof.check(formula)
    assert (report.verdict, report.suggestion) == ("refuted", suggestion)
    assert report.counterexample["left"] != report.counterexample["right"]
    assert suggestion is None or actuproof.check(suggestion).verdict == "proved"


def test_a_conditional_formula_may_be_a_slip():
    report = actuproof.check(r"{}_{k|}q_x = {}_kp_x\,q_x")
    assert report.verdict == "conditional"
    assert "constant-force" in report.hypotheses
    assert report.counterexample
    assert report.suggestion == r"{}_{k|}q_{x} = {}_{k}p_{x}\,q_{x+k}"


@pytest.mark.parametrize(
    ("formula", "assume", "verdict"),
    [
        (r"{}_tp_x = (p_x)^t", "constant-force", "proved"),
        (r"{}_tp_x = (p_x)^t", "UDD", "refuted"),
        (r"\mathring e_x = \frac{\omega - x}{2}", "de-moivre", "proved"),
        (r"\mu_x = A + B c^x", "makeham", "proved"),
        (r"v = 0.9524", "i = 5\\%", "proved"),
        (r"v = 0.9434", "i = 0.05", "refuted"),
        (r"1 - K = k", ["K = 1 - k"], "proved"),
        (r"K^2 < K", "0 < K < 1", "proved"),
    ],
)
def test_assumptions(formula, assume, verdict):
    assert actuproof.check(formula, assume).verdict == verdict


def test_the_time_limit_ends_in_unknown():
    report = actuproof.check(
        r"(a+b+c+f+g+h)^{300} = (a+b+c+f+g+h)^{298}((a+b)^2 + (c+f+g+h)(2a+2b+c+f+g+h))", seconds=0.3
    )
    assert report.verdict == "unknown"
