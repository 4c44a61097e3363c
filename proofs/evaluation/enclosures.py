"""Rigorous numerical work on forms in one variable that have no closed form: quadrature and tail bounds."""

from collections.abc import Callable

from flint import acb, arb, fmpq

from proofs.evaluation import forms
from proofs.evaluation.forms import Atom, Exp, Form, Growth, Log, Reciprocal, Value, Variable
from proofs.evaluation.numbers import GOAL, HALF, ZERO, Number, Undecided, finite, work

Analytic = Callable[[acb, bool], acb]


def _analytic(value: Value) -> Analytic:
    """The form as a function of a complex ball. When asked, it is not finite near a branch cut."""
    terms = []
    for monomial, coefficient in forms.terms_of(value).items():
        factors = [_factor(atom, exponent) for atom, exponent in monomial if type(atom) is not Growth]
        terms.append((acb(arb(coefficient)), rate_of(monomial), factors))

    def function(point: acb, strict: bool) -> acb:
        total = acb(0)
        for term, rate, factors in terms:
            if rate is not ZERO:
                term = term * (point * rate).exp()
            for factor in factors:
                term = term * factor(point, strict)
            total += term
        return total

    return function


def _factor(atom: Atom, exponent: int | fmpq) -> Analytic:
    if type(atom) is Variable:
        return lambda point, _: point**exponent
    if not isinstance(atom, forms.Applied):
        raise Undecided("an integral within an integral, where neither has a closed form")
    inner, scale = _analytic(atom.inner), arb(exponent)
    if type(atom) is Exp:
        return lambda point, strict: (inner(point, strict) * scale).exp()
    if type(atom) is Log:
        return lambda point, strict: inner(point, strict).log(analytic=strict) ** exponent
    return lambda point, strict: inner(point, strict) ** -exponent


def rate_of(monomial: forms.Monomial, variable: Variable | None = None) -> Number:
    """The r for which the monomial's growth factors have the size exp(r * variable)."""
    total = ZERO
    for atom, exponent in monomial:
        if type(atom) is Growth and variable in (None, atom.variable):
            total = total + atom.rate * exponent
    return total


def quadrature(form: Form, low: Number, high: Number) -> arb:
    function = _analytic(form)

    def counted(point: acb, strict: bool) -> acb:
        work.fuel -= 2  # an exception cannot pass through the integrator, so the budget is checked after
        return function(point, strict)

    probes = (function(acb(arb(low + (high - low) * share)), False) for share in (fmpq(1, 97), HALF))
    size = sum((abs(probe) for probe in probes if probe.is_finite()), GOAL**4).upper()
    result = acb.integral(counted, arb(low), arb(high), rel_tol=GOAL, abs_tol=GOAL * size, eval_limit=4000)
    work.spend()
    if not result.imag.contains(0):
        raise Undecided("an integrand is not real")
    return finite(result.real)


def majorant(value: Value, variable: Variable, start: Number) -> tuple[arb, arb]:
    """(size, rate) such that |value| <= size * exp(rate * (variable - start)) from a positive start on."""
    size, rates = arb(0), []
    for monomial, coefficient in forms.terms_of(value).items():
        term, rate = _term_majorant(monomial, variable, start)
        size += abs(arb(coefficient)) * term
        rates.append(rate.upper())
    return size.upper(), max(rates)


def _term_majorant(monomial: forms.Monomial, variable: Variable, start: Number) -> tuple[arb, arb]:
    rate = arb(rate_of(monomial))
    size = (rate * start).exp()
    exponent_of_e: Value = ZERO
    for atom, exponent in monomial:
        if atom.variables != variable.variables:
            raise Undecided("a tail depends on another variable")
        if type(atom) is Variable:
            size, rate = size * arb(start) ** exponent, rate + exponent / arb(start)
        elif type(atom) is Exp:
            exponent_of_e = exponent_of_e + atom.inner * exponent
        elif type(atom) is Reciprocal:
            size = size / _least_size(atom.inner, variable, start) ** exponent
        elif type(atom) is not Growth:
            raise Undecided("a tail has no bound")
    if type(exponent_of_e) is Form:
        rate += _supremum(forms.derivative(exponent_of_e, variable), variable, start)
    return finite(size * arb(forms.substitute(exponent_of_e, variable, start)).exp()), rate


def _is_rising(monomial: forms.Monomial) -> bool:
    simple = all(type(atom) is Variable or (type(atom) is Growth and atom.invertible) for atom, _ in monomial)
    return simple and rate_of(monomial) >= 0


def _supremum(value: Value, variable: Variable, start: Number) -> arb:
    total = arb(0)
    for monomial, coefficient in forms.terms_of(value).items():
        if not monomial or (coefficient < 0 and _is_rising(monomial)):
            total += forms.substitute(forms.build({monomial: coefficient}), variable, start)
            continue
        size, rate = _term_majorant(monomial, variable, start)
        if not rate <= 0:
            raise Undecided("a tail has no bound")
        total += abs(arb(coefficient)) * size
    return total.upper()


def _least_size(form: Form, variable: Variable, start: Number) -> arb:
    """A positive lower bound on the form's size from the start on."""
    least = max(-_supremum(form * side, variable, start) for side in _bounded_sides(form))
    if not least > 0:
        raise Undecided("a divisor may vanish")
    return least


def _bounded_sides(form: Form) -> list[int]:
    rising = [number for monomial, number in form.terms.items() if monomial and _is_rising(monomial)]
    return [-1 if rising[0] > 0 else 1] if rising else [1, -1]


def cut_tail(form: Form, variable: Variable, low: Number) -> tuple[Number, arb]:
    """A whole number of steps past `low`, and a ball that holds the sum or the integral from there on."""
    first = None
    for steps in (1, 4, 8, 16, 32, 48, 64, 80, 96, 128, 192, 256, 512, 1024, 2048):
        if not low + steps > 0:
            continue
        try:
            size, rate = majorant(form, variable, low + steps)
        except Undecided:
            continue
        first = size if first is None else first
        if rate < 0:
            bound = size / (-rate.expm1() if variable.whole else -rate)
            if bound < GOAL * first:
                return low + steps, arb(0, bound.upper())
    raise Undecided("a tail has no bound")
