"""Signs and inequalities, decided by z3 over the reals.

Every atom is an unknown real. Beside the facts in force, z3 is told only what `_Query.describe` says of each
atom. Those statements are guarded, so that they can be met even where the atom has no value.
"""

from functools import cache
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from flint import arb, ctx, fmpq

from proofs.kernel.polynomials import fraction
from proofs.kernel.terms import (
    FALSE,
    INF,
    ONE,
    RELATIONS,
    TRUE,
    ZERO,
    Term,
    body_at,
    is_whole,
    make,
    negate,
    number,
    subterms,
    symbol,
    within,
)

if TYPE_CHECKING:
    from proofs.kernel.context import Context

QUICK_EFFORT, FULL_EFFORT = 80_000, 600_000  # z3 resource units, which do not depend on the machine's load
LONGEST_IN_FULL = 16_000  # characters; on a longer query, z3 can run on without counting its effort
SMALL_EQUATION, HIGHEST_DEGREE, MOST_INSTANCES, MOST_EXPONENTIALS = 16, 12, 36, 6
_ARITHMETIC = ("num", "add", "mul", "and", "or", *RELATIONS)
_OPERATORS = {"add": "+", "mul": "*", "eq": "=", "ne": "distinct", "lt": "<", "le": "<="}


def sign_form(context: "Context", claim: Term) -> Term:
    """A consequence of a defined claim, in which each relation compares 0 with a product of factors."""
    op, args = claim.op, claim.args
    if op in ("and", "or"):
        parts = {sign_form(context, arg) for arg in args}
        absorbing, neutral = (FALSE, TRUE) if op == "and" else (TRUE, FALSE)
        return absorbing if absorbing in parts else make(op, *(parts - {neutral}))
    if op == "implies" and not any(part.op in ("forall", "tail") for part in subterms(args[0])):
        if context.holds(args[0]):
            return sign_form(context, args[1])
        denied = sign_form(context, negate(args[0]))
        return TRUE if denied is TRUE else make("or", denied, sign_form(context.assume(args[0]), args[1]))
    if op not in RELATIONS or "vector" in (args[0].kind, args[1].kind):
        return TRUE
    coefficient, powers = context.normal(args[1] - args[0]).factors()
    powers = {
        atom: e
        for atom, e in powers.items()
        if atom.op not in ("exp", "num") or atom.op == "num" and atom.data <= 0
    }
    if not powers:
        met = {"eq": coefficient == 0, "ne": coefficient != 0, "lt": coefficient > 0, "le": coefficient >= 0}
        return TRUE if met[op] else FALSE
    factors = make(
        "mul", *(atom if e.numerator % 2 or e.denominator > 1 else atom**2 for atom, e in powers.items())
    )
    known = [make("ne", ZERO, atom) for atom, e in powers.items() if e < 0]
    known += [make("le", ZERO, atom) for atom, e in powers.items() if e.denominator > 1]
    sides = (ZERO, factors) if coefficient > 0 or op in ("eq", "ne") else (factors, ZERO)
    return make("and", make(op, *sides), *known)


def is_impossible(
    context: "Context", formula: Term, *, thorough: bool = False, equations: bool = False
) -> bool:
    """Whether a sign form contradicts the facts. Those nearest to it are tried first, as most suffice."""
    query, unused, asked = _Query(context, equations), list(context.formulas), 0
    if not thorough:
        unused = [fact for fact in unused if fact.op != "eq" or fact.size <= SMALL_EQUATION]
    query.add(formula)
    query.signs_of_ranges = thorough and not equations
    for reach in range(4 if thorough else 3):
        query.instantiate()
        near = set(query.atoms)
        for fact in unused:
            atoms = _unknowns(fact)
            if reach == 3 or (atoms & near or not atoms if reach else atoms <= near):
                query.add(fact)
        if len(query.lines) > asked:
            in_full = len(text := query.text()) <= LONGEST_IN_FULL and thorough and not equations
            if _is_unsatisfiable(text, FULL_EFFORT if in_full else QUICK_EFFORT):
                return True
        asked = len(query.lines)
    return False


@cache
def _unknowns(formula: Term) -> frozenset[Term]:
    if formula.op in _ARITHMETIC or formula.op == "pow" and formula.args[1].op == "num":
        return frozenset().union(*map(_unknowns, formula.args))
    return frozenset([formula])


@cache
def _is_unsatisfiable(text: str, effort: int) -> bool:
    import z3

    solver = z3.Tactic("qfnra-nlsat").solver()  # z3's default solver can run far past its limits
    solver.set(rlimit=effort, timeout=10_000)
    solver.from_string(text)
    return solver.check() == z3.unsat


class _Query:
    def __init__(self, context: "Context", equations: bool) -> None:
        self.context, self.equations = context, equations
        self.signs_of_ranges = True
        self.atoms: dict[Term, str] = {}
        self.lines: dict[str, None] = {}
        self.added: set[Term] = set()
        self.exponentials: dict[Term, Term] = {}

    def text(self) -> str:
        declarations = (f"(declare-const {name} Real)" for name in self.atoms.values())
        return "".join([*declarations, *(f"(assert {line})" for line in self.lines)])

    def add(self, formula: Term) -> None:
        if formula not in self.added:
            self.added.add(formula)
            self.lines[self.write(formula)] = None

    def when(self, condition: Term, *consequences: Term) -> None:
        self.add(make("or", negate(condition), make("and", *consequences)))

    def instantiate(self) -> None:
        """Use each quantified fact wherever one of its functions is applied in the query."""
        applied = [
            part
            for atom in list(self.atoms)
            for part in subterms(atom)
            if part.op in ("var", "slope") and part.args and not part.loose
        ]
        for fact, slots in self.context.universals(equations=self.equations):
            choices = [
                dict.fromkeys(
                    part.args[at]
                    for part in applied
                    for f, at in slot
                    if part.data == f and at < len(part.args)
                )
                for slot in slots
            ]
            if self.equations:  # looking for a contradiction: try small numbers and the range's ends too
                ends = [
                    side
                    for part in subterms(fact)
                    if part.op in ("le", "lt")
                    for side in part.args
                    if not side.loose
                ]
                choices = [choice | dict.fromkeys([ZERO, ONE, -ONE, *ends]) for choice in choices]
            for values in islice(product(*choices), MOST_INSTANCES):
                self.add(self.context.instance(fact, values))

    def write(self, term: Term) -> str:
        op, args = term.op, term.args
        if op == "num":
            return (
                f"(/ {term.data.numerator} {term.data.denominator})"
                if term.data >= 0
                else f"(- {self.write(number(-term.data))})"
            )
        if op in _ARITHMETIC:
            self.describe_parts(term)
            inner = " ".join(map(self.write, args))
            return f"({_OPERATORS.get(op, op)} {inner})" if args else "true" if op == "and" else "false"
        if (
            op == "pow"
            and args[1].op == "num"
            and args[1].data.denominator == 1
            and 1 < abs(args[1].data) <= HIGHEST_DEGREE
        ):
            factor = self.write(args[0] if args[1].data > 0 else args[0] ** -1)
            return f"(* {' '.join([factor] * abs(int(args[1].data)))})"
        if term not in self.atoms:
            self.atoms[term] = f"a{len(self.atoms)}"
            self.describe(term)
        return self.atoms[term]

    def describe_parts(self, term: Term) -> None:
        if term.op == "mul":
            self.exponential(make("mul", *(arg for arg in term.args if _exponent(arg))))
        if term.op in RELATIONS and ZERO in term.args:
            side = term.args[term.args[0] is ZERO]
            for factor in side.args if side.op == "mul" else [side]:
                if factor.free and is_whole(factor):
                    self.add(
                        make(
                            "or", make("le", ONE, factor), make("eq", factor, ZERO), make("le", factor, -ONE)
                        )
                    )

    def exponential(self, term: Term) -> None:
        """exp is positive, increasing, and above its tangent at 0."""
        if term is ONE or term in self.exponentials:
            return
        own = make("add", *(_exponent(part) or ZERO for part in (term.args if term.op == "mul" else [term])))
        others = [(ONE, ZERO), *islice(self.exponentials.items(), MOST_EXPONENTIALS)]
        self.exponentials[term] = own
        self.add(make("lt", ZERO, term))
        self.when(make("ne", own, ZERO), make("lt", own + 1, term))
        for other, exponent in others:
            self.when(make("lt", own, exponent), make("lt", term, other))
            self.when(make("lt", exponent, own), make("lt", other, term))
            self.when(make("eq", exponent, own), make("eq", other, term))

    def describe(self, atom: Term) -> None:
        op, args = atom.op, atom.args
        if not atom.free and (ball := _enclosure(atom)) is not None:
            middle, radius = (number(fraction(part.fmpq())) for part in (ball.mid(), ball.rad()))
            self.add(make("and", make("le", middle - radius, atom), make("le", atom, middle + radius)))
        elif _exponent(atom):
            self.exponential(atom)
        elif op == "log":
            self.when(make("lt", ONE, args[0]), make("lt", ZERO, atom), make("lt", atom, args[0] - 1))
            self.when(
                make("and", make("lt", ZERO, args[0]), make("lt", args[0], ONE)),
                make("lt", atom, args[0] - 1),
            )
            self.when(make("eq", args[0], ONE), make("eq", atom, ZERO))
            other_than_one = make("and", make("lt", ZERO, args[0]), make("ne", args[0], ONE))
            self.when(other_than_one, make("lt", args[0] - 1, args[0] * atom))
            for other in [other for other in self.atoms if other.op == "log" and other is not atom][
                :MOST_EXPONENTIALS
            ]:
                for small, large in ((atom, other), (other, atom)):
                    rising = make(
                        "and", make("lt", ZERO, small.args[0]), make("lt", small.args[0], large.args[0])
                    )
                    self.when(rising, make("lt", small, large))
        elif op == "if" and all(
            part.op in ("and", "or", *RELATIONS) for part in subterms(args[0], RELATIONS)
        ):
            self.when(args[0], make("eq", atom, args[1]))
            self.when(negate(args[0]), make("eq", atom, args[2]))
        elif op in ("sum", "integral", "product") and self.signs_of_ranges:
            self.add(self.context.aside(("sign", atom), lambda: _range_sign(self.context, atom)))
        if op == "pow" and atom.free:
            self.describe_power(atom, *args)

    def describe_power(self, atom: Term, base: Term, exponent: Term) -> None:
        self.when(make("lt", ZERO, base), make("lt", ZERO, atom))
        if exponent is number(-1):
            self.when(make("ne", base, ZERO), make("eq", atom * base, ONE))
        elif (
            exponent.op == "num"
            and max(abs(exponent.data.numerator), exponent.data.denominator) <= HIGHEST_DEGREE
        ):
            top, bottom = exponent.data.numerator, exponent.data.denominator
            raised = make("eq", atom if bottom == 1 else atom**bottom, base if top == 1 else base**top)
            self.when(make("le" if top > 0 else "lt", ZERO, base), make("le", ZERO, atom), raised)
        else:
            self.when(make("le", ZERO, base), make("le", ZERO, atom))
            self.when(make("ne", ZERO, base), make("ne", ZERO, atom))
            self.when(
                make("and", make("le", ZERO, base), make("le", base, ONE), make("le", ZERO, exponent)),
                make("le", atom, ONE),
            )
            self.when(make("and", make("lt", ONE, base), make("lt", ZERO, exponent)), make("lt", ONE, atom))


def _exponent(term: Term) -> Term | None:
    """u, if the term is written as exp(u) or as a constant power of an exponential."""
    if term.op == "pow" and term.args[0].op == "exp" and term.args[1].op == "num":
        return term.args[0].args[0] * term.args[1]
    return term.args[0] if term.op == "exp" else None


def _range_sign(context: "Context", atom: Term) -> Term:
    """The sign of a sum, product or integral, when all that it ranges over has one sign."""
    _, low, high = atom.args
    if not context.is_defined(atom):
        return TRUE
    inner, variable = context.enter(atom)
    body = body_at(atom, symbol(variable))
    if atom.op == "product":
        return next(
            (make(op, ZERO, atom) for op in ("lt", "le", "ne") if inner.holds(make(op, ZERO, body))), TRUE
        )
    for sign in (ONE, -ONE):
        if inner.holds(make("le", ZERO, body * sign)):
            if atom.op == "sum":  # at least its first term
                bound = make("implies", within(atom, low), make("le", body_at(atom, low) * sign, atom * sign))
            elif inner.holds(make("lt", ZERO, body * sign)):
                bound = make(
                    "implies", TRUE if high is INF else make("lt", low, high), make("lt", ZERO, atom * sign)
                )
            else:
                bound = TRUE
            return make("and", make("le", ZERO, atom * sign), sign_form(context, bound))
    return TRUE


def _enclosure(constant: Term) -> Any:
    """A ball that holds a constant made of numbers, powers, exp and log."""

    def ball(term: Term) -> Any:
        if term.op == "num":
            return arb(fmpq(term.data.numerator, term.data.denominator))
        if term.op not in ("add", "mul", "pow", "exp", "log"):
            return arb("nan")
        value, *others = map(ball, term.args)
        for other in others:
            value = value + other if term.op == "add" else value * other if term.op == "mul" else value**other
        return value if others else getattr(value, term.op)()

    with ctx.workprec(160):
        value = ball(constant)
        return value if value.is_finite() and 2.0**-900 < abs(value) < 2.0**900 else None
