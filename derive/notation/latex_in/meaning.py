"""From the grammar's tree to a typed formula: arithmetic, brackets, functions and operators."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import sympy
from sympy import S, oo

from derive.notation import symbols as ian
from derive.notation.latex_in import calculus, conditions, lifetimes, linear, typed
from derive.notation.latex_in.actuarial import ActuarialSymbol, Lives, with_growth
from derive.notation.latex_in.corners import names_in
from derive.notation.latex_in.limits import MAX_EXPONENT, Unreadable
from derive.notation.latex_in.names import own_symbol
from derive.notation.latex_in.scope import Scope, letter_key
from derive.notation.latex_in.series import filled_in
from derive.notation.latex_in.syntax import Factor, Row, Sum, Term
from derive.notation.latex_in.typed import Node, applied, atom
from derive.notation.latex_out import latex
from derive.notation.operators import Expectation, Slope, UpperGamma, Variance
from derive.notation.sorts import integer, real

__all__ = ["Reader"]

_ENCLOSING = {
    "|": (sympy.Abs, r"\left|#1\right|"),
    "⌊": (sympy.floor, r"\lfloor #1\rfloor"),
    "⌈": (sympy.ceiling, r"\lceil #1\rceil"),
}
_BRACKETS = ("(", "[", "{")


def _counted(function: Any) -> Any:
    def bounded(*values: Any) -> Any:
        if any(value.is_Number and abs(value) > MAX_EXPONENT for value in values):
            raise Unreadable(f"a factorial is above the limit of {MAX_EXPONENT:,}")
        return function(*values)

    return bounded


class Reader:
    """Reads the sides of one chain. `doubts` gathers reasons to think that they were misread."""

    def __init__(self, scope: Scope, rows: Sequence[Row]) -> None:
        self.scope, self.lives = scope, Lives(rows, scope)
        self.doubts: list[str] = []
        self.bound: dict[str, sympy.Symbol] = {}
        self.functions = set(scope.functions)
        self.is_random = False  # where T_x is a lifetime, and not the years that a table's lives have left

    def value(self, row: Row) -> Any:
        with self.among_lifetimes():
            return self.expression(row).value

    def expression(self, row: Row) -> Node:
        if row.separators:
            first = next((term[0] for item in row.items for _, term in item), None)
            raise Unreadable(f"`{row.separators[0]}` is out of place", first.offset if first else None)
        return self.sum(row.items[0])

    @contextmanager
    def among_lifetimes(self) -> Iterator[None]:
        before, self.is_random = self.is_random, True
        yield
        self.is_random = before

    @contextmanager
    def binding(self, variable: sympy.Symbol) -> Iterator[None]:
        before, self.bound = self.bound, self.bound | {variable.name: variable}
        yield
        self.bound = before

    def spare_index(self) -> sympy.Symbol:
        spare = (name for name in "kjhrgw" if name not in self.lives.names and name not in self.bound)
        return integer(next(spare, "k_0"))

    def sum(self, terms: Sum) -> Node:
        if not terms:
            raise Unreadable("a value is missing")
        found: list[Node] = []
        before: list[Node] | None = None
        for negative, term in terms:
            if len(term) == 1 and term[0].kind == "DOTS":
                before = found if before is None else filled_in("sum", before, found, self.spare_index())
                found = []
            else:
                found.append(typed.negate(self.term(term)) if negative else self.term(term))
        found = found if before is None else filled_in("sum", before, found, self.spare_index())
        return linear.total(found) if self.scope.sorts else typed.add(*found)

    def product(self, factors: list[Node]) -> Node:
        return linear.product(factors) if self.scope.sorts else typed.multiply(*factors)

    def term(self, factors: Term) -> Node:
        found: list[Node] = []
        before: list[Node] | None = None
        rest, is_negative = list(factors), False
        while rest:
            factor = rest.pop(0)
            if factor.kind == "SIGN":
                is_negative = not is_negative
            elif factor.kind == "DOTS":
                if before is not None or not rest:
                    raise Unreadable("the dots show no single pattern", factor.offset)
                before, found = found, []
            elif factor.kind == "SLASH":
                is_negative ^= rest[0].kind == "SIGN" and bool(rest.pop(0))
                found = [typed.divide(self.product(found), self.unit(rest.pop(0), rest))]
                if rest and rest[0].kind not in ("TIMES", "SLASH"):
                    raise Unreadable("a/bc could be (a/b)c or a/(bc)", factor.offset)
            elif factor.text == "at" and factor.kind == "OPERATOR" and found:
                found = [calculus.evaluated(self, self.product(found), factor)]
            elif factor.kind != "TIMES":
                if found and factor.kind == factors[len(factors) - len(rest) - 2].kind == "NUMBER":
                    raise Unreadable("two numbers stand side by side", factor.offset)
                found.append(self.unit(factor, rest))
        if before is not None:
            found = filled_in("prod", before, found, self.spare_index())
        return typed.negate(self.product(found)) if is_negative else self.product(found)

    def unit(self, factor: Factor, rest: list[Factor]) -> Node:
        """One factor, with those of `rest` that are its arguments, which are taken from it."""
        try:
            node = self._unit(factor, rest)
            node.value  # noqa: B018 (so that a refusal has this factor's place)
        except Unreadable as error:
            error.offset = factor.offset if error.offset is None else error.offset
            raise
        return node

    def _unit(self, factor: Factor, rest: list[Factor]) -> Node:
        if factor.text == "I" and factor.is_bare and rest and rest[0].text in ("a", "s") and rest[0].sub:
            factor = Factor("OPEN", "(", factor.offset, (Row.of(factor, rest.pop(0)),))  # Ia, for (Ia)
        varying = with_growth(factor) if factor.kind in ("NAME", "OPEN") else None
        if varying and (node := self.standard(*varying)):
            return node
        if factor.kind == "NAME":
            return self.named(factor, rest)
        if factor.kind == "OPERATOR":
            return self.operator(factor, rest)
        if factor.text == "frac" and (derivative := calculus.derivative(self, factor, rest)):
            return derivative
        if factor.kind == "OPEN":
            if factor.args[0].word[:1].isalpha() and (factor.sub or factor.left_sub or factor.left_sup):
                return self.named(replace(factor, kind="NAME", text=factor.args[0].word, args=()), rest)
            if factor.sub and factor.text in _BRACKETS:
                return calculus.evaluated(self, self.expression(factor.args[0]), factor)
        return self.scripted(self.nucleus(factor), factor)

    def nucleus(self, factor: Factor) -> Node:
        if factor.kind == "NUMBER":
            return typed.number(factor.text, "%" in factor.marks)
        if factor.kind == "INTEGRAL":
            return calculus.integral(self, factor)
        if factor.kind == "CASES":
            return conditions.cases(self, factor)
        if factor.kind == "BRACES" and not factor.args[0].lone and not factor.is_bare:
            raise Unreadable("braces do not print, so a script after them could belong to all or to the last")
        if factor.kind not in ("BRACES", "OPEN", "BINARY"):
            raise Unreadable("an angle, accent or sign stands where no symbol has one")
        parts = [self.expression(row) for row in factor.args]
        if factor.text in _ENCLOSING:
            return applied(*_ENCLOSING[factor.text], *parts)
        if factor.text == "binom":
            return applied(_counted(sympy.binomial), r"\binom{#1}{#2}", *parts)
        if factor.text == "root":
            return typed.power(parts[1], typed.divide(atom(1), parts[0]))
        return typed.divide(*parts) if factor.text == "frac" else parts[0]

    def scripted(self, node: Node, factor: Factor) -> Node:
        """The node with the power and factorial that stand on the factor."""
        allowed = {"!", "%"} if factor.kind == "NUMBER" else {"!"}
        if factor.sub or factor.left_sub or factor.left_sup or not set(factor.marks) <= allowed:
            raise Unreadable("a script or a prime stands where it has no meaning", factor.offset)
        return self.raised(node, factor.sup, factor)

    def raised(self, node: Node, exponent: Row | None, factor: Factor) -> Node:
        if exponent and (
            exponent.word == linear.TRANSPOSE or (self.scope.sorts and linear.shape_of(node.value))
        ):
            return linear.raised(node, exponent)
        if exponent:
            with self.among_lifetimes():
                node = typed.power(node, self.expression(exponent))
        return applied(_counted(sympy.factorial), r"\left(#1\right)!", node) if "!" in factor.marks else node

    def standard(self, factor: Factor, growth: int = ian.LEVEL) -> Node | None:
        symbol = ActuarialSymbol(factor, self.value, self.lives, growth)
        if (value := symbol.read()) is None:
            return None
        self.doubts += symbol.doubts
        # The printer keeps T for the lifetime, so it would show the table's column otherwise.
        text = f"T_{{{latex(value.age).replace(' + ', '+')}}}" if factor.text == "T" else ""
        return self.raised(atom(value, text), symbol.power, factor)

    def named(self, factor: Factor, rest: list[Factor]) -> Node:
        name, is_plain = factor.text, replace(factor, sup=None, marks=()).is_bare and "'" not in factor.marks
        if is_plain and name in self.bound:
            return self.raised(atom(self.bound[name]), factor.sup, factor)
        bracket = rest[0] if rest and rest[0].kind == "OPEN" and rest[0].text in _BRACKETS else None
        if name == "d" and factor.is_bare and rest and rest[0].tight and rest[0].text in list("txsuWrX"):
            raise Unreadable(f"d{rest[0].text} could be a differential or a product", factor.offset)
        if not self.scope.is_own(factor):
            if bracket and (node := self.standard_function(factor, bracket)):
                rest.pop(0)
                return node
            if node := self.constant(factor) if is_plain else None:
                return node
            if name == "T" and self.is_random and factor.sub and not factor.left_sub:
                return self.raised(atom(ian.T(self.value(factor.sub))), factor.sup, factor)
            is_called = bracket and name in ("v", "delta", "i") and self.is_call(factor, bracket)
            if not is_called and (node := self.standard(factor)):
                return node
        call = rest.pop(0) if bracket and self.is_call(factor, bracket) else None
        symbol = own_symbol(factor, call.args[0] if call else None, self.value, self.scope.sort_of(factor))
        node = self.raised(atom(symbol.value, symbol.latex), symbol.power, factor)
        return self.scripted(node, call) if call else node

    def constant(self, factor: Factor) -> Node | None:
        if factor.text == "e" and factor.sup:
            return applied(sympy.exp, "e^{#1}", self.expression(factor.sup))
        value = {"e": sympy.E, "infty": oo}.get(factor.text)
        return None if value is None else self.raised(atom(value), factor.sup, factor)

    def is_call(self, factor: Factor, bracket: Factor) -> bool:
        """Whether a bracket holds a function's argument. A factor of one letter would need no bracket."""
        inside, key = bracket.args[0], letter_key(factor)
        if bracket.text != "(" or bracket.sub:
            return False
        lone = inside.lone
        is_letter = lone and lone.kind == "NAME" and len(lone.text) == 1 and not lone.sup
        is_small = inside.word.isdigit() and len(inside.word) < 3
        if factor.text in ("v", "i", "delta"):
            return factor.is_bare and bracket.tight and inside.word in ("t", "s", "u")
        if inside.separators or key in self.functions:
            return bool(inside.separators) or bracket.tight
        if bracket.tight and (is_small or (is_letter and lone and (not lone.sub or lone.text in "rxtu"))):
            self.functions.add(key)
            return not (factor.sup and factor.sup.word.isalpha())
        if bracket.tight and key in ("f", "g", "F", "G", "phi", "Phi"):
            return True
        if (
            bracket.tight
            and len(names_in(inside))
            and names_in(inside) <= set("txknTs")
            and key not in list("nmtkxus")
            and not factor.sub
        ):
            self.doubts.append(f"{factor.text}( ) is read as a product, but may be a function")
        return False

    def standard_function(self, factor: Factor, bracket: Factor) -> Node | None:
        """A standard symbol that takes a bracket: E[Z], P(Ā), μ(x), S₀(x), α(m)."""
        name, inside = factor.text, bracket.args[0]
        if name == "E" and factor.is_bare:
            return self.moment("E", bracket)
        if name == "P" and factor.is_bare and set(inside.separators) & set(conditions.SIGNS):
            return self.probability(bracket)
        if bracket.text == "{" or bracket.sub:
            return None
        if name in ("P", "V") and not factor.sub and inside.lone and inside.lone.sub:
            benefit = self.value(inside)
            is_deferred = isinstance(benefit, ian.LifeAnnuity) and benefit.deferral != 0
            if is_deferred or isinstance(benefit, ian.Insurance | ian.PureEndowment):
                value = ActuarialSymbol(factor, self.value, self.lives).financed(benefit)
                return None if value is None else self.scripted(atom(value), bracket)
        if name == "V" and factor.is_bare and bracket.text == "[":
            return self.moment("Var", bracket)
        if name == "Gamma" and factor.is_bare and inside.separators == (",",):
            return self.scripted(atom(UpperGamma(*map(self.value, inside.split(",")))), bracket)
        if (
            name in ("alpha", "beta")
            and factor.is_bare
            and (inside.word in ("m", "infty") or inside.word.isdigit())
        ):
            return self.scripted(_udd_coefficient(name, self.value(inside)), bracket)
        if bracket.text != "(" or inside.separators or factor.accent or factor.sup or factor.left_sub:
            return None
        value = self.life_function(replace(factor, marks=()), bracket)
        if value is None or factor.marks not in ((), ("'",)):
            return None
        return self.scripted(atom(_slope(value) if factor.marks else value), bracket)

    def life_function(self, factor: Factor, bracket: Factor) -> Any:
        """l(x), μ(x), μₓ(t), T(x), K(x), and a lifetime's survival, distribution and density functions."""
        name, inside, subscript = factor.text, bracket.args[0], factor.sub
        first = inside.items[0][0][1] if inside.items[0] else ()
        if name not in ("l", "mu", "T", "K", "S", "s", "F", "f") or (
            len(inside.items[0]) > 1 and first[0].text == "1"
        ):
            return None
        if not subscript:
            is_age = names_in(inside) & self.lives.ages or (self.lives.present and name not in "Ff")
            if not (is_age and bracket.tight) or (
                name in "Ff" and not self.lives.present and "S" not in self.lives.names
            ):
                return None
            if name in ("l", "mu", "T", "K"):
                return {"l": ian.l, "mu": ian.mu, "T": ian.T, "K": ian.K}[name](self.value(inside))
            age = S.Zero
        elif subscript.word in ("0", "X"):
            age = S.Zero
        elif subscript.word == "T" or (subscript.term and subscript.term[0].text == "T"):
            lifetime = ian.T(ian.x) if subscript.word else self.value(subscript)
            age = lifetime.args[0] if lifetime.func == ian.T else None
        else:
            is_time = bracket.tight and names_in(inside) <= set("tsunkhxm")
            age = self.value(subscript) if is_time and self.lives.is_age(subscript, "S") else None
        if age is None or name in ("l", "T", "K"):
            return None
        time = self.value(inside)
        if name == "mu":
            return ian.mu(age + time)
        return {"F": ian.q, "f": ian.density}.get(name, ian.p)(time, age)

    def operator(self, factor: Factor, rest: list[Factor]) -> Node:
        name = factor.text
        if not rest or name in ("dd", "at"):
            raise Unreadable("a differential stands alone" if name == "dd" else f"{name} has no argument")
        if name in ("sum", "prod", "lim"):
            return (calculus.limit if name == "lim" else calculus.series)(self, factor, rest)
        if name in ("ln", "log", "exp"):
            return self.elementary(factor, rest)
        bracket = rest.pop(0)
        if bracket.kind != "OPEN" or not factor.is_bare:
            raise Unreadable(f"{name} is read only with its argument in brackets, and no scripts")
        if name in ("min", "max"):
            choices = [self.expression(row) for row in bracket.args[0].split(",", ";")]
            slots = ", ".join(f"#{position + 1}" for position in range(len(choices)))
            with self.among_lifetimes():
                chosen = applied(
                    sympy.Min if name == "min" else sympy.Max, rf"\{name}\left({slots}\right)", *choices
                )
            return self.scripted(chosen, bracket)
        return self.probability(bracket) if name == "Pr" else self.moment(name, bracket)

    def elementary(self, factor: Factor, rest: list[Factor]) -> Node:
        first = rest.pop(0)
        is_enclosed = first.kind == "OPEN" and first.text in _BRACKETS and not first.sub
        if is_enclosed and first.sup and factor.text != "exp":
            self.doubts.append("ln(a)^b is read as the logarithm of the power")
            is_enclosed = False
        argument = self.expression(first.args[0]) if is_enclosed else self.unit(first, rest)
        if first.kind != "OPEN" and rest and rest[0].kind not in ("TIMES", "SLASH", "OPERATOR"):
            raise Unreadable(f"it is not clear where the argument of {factor.text} ends")
        if factor.text == "exp":
            node = applied(sympy.exp, r"\exp\left(#1\right)", argument)
        else:
            node = applied(sympy.log, r"\ln\left(#1\right)", argument)
        if factor.sub:
            node = typed.divide(node, applied(sympy.log, r"\ln\left(#1\right)", self.expression(factor.sub)))
        elif factor.text == "log" and argument.value.is_number:
            self.doubts.append("log is read as the natural logarithm")
        node = self.scripted(node, replace(factor, sub=None))
        return self.scripted(node, first) if is_enclosed else node

    def moment(self, name: str, bracket: Factor) -> Node:
        if "|" in bracket.args[0].separators:
            raise Unreadable("conditional means are not read")
        with self.among_lifetimes():
            payoff = self.expression(bracket.args[0])
        if payoff.value.has(real("K"), real("T")) and "x" not in self.lives.names:
            self.doubts.append("the age of the lifetime is not named")
        function = lifetimes.mean if name == "E" else lifetimes.variance
        bare = [real(name) for name in "KT" if name not in self.scope.own]
        if self.scope.names_random and not payoff.value.has(ian.K, ian.T, *bare):
            function = Expectation if name == "E" else Variance
        return self.scripted(applied(function, rf"\mathrm{{{name}}}\left[#1\right]", payoff), bracket)

    def probability(self, bracket: Factor) -> Node:
        halves = bracket.args[0].split("|")
        events = [([self.value(Row((item,))) for item in half.items], half.separators) for half in halves[:2]]
        if any(value in (real("K"), real("T")) for value in events[0][0]) and "x" not in self.lives.names:
            self.doubts.append("the age of the lifetime is not named")
        value = lifetimes.chance(events[0], events[1] if len(events) > 1 else None)
        shown = (
            " ".join(f"{latex(item)} {sign}" for item, sign in zip(values, (*signs, ""), strict=True)).strip()
            for values, signs in events
        )
        return self.scripted(atom(value, r"\Pr\left(" + r" \mid ".join(shown) + r"\right)"), bracket)


def _slope(value: Any) -> Any:
    """The derivative of a survival or distribution function, or of l."""
    if isinstance(value, ian.Survival | ian.Death):
        return ian.density(value.time, value.age) * (-1 if isinstance(value, ian.Survival) else 1)
    if value.func != ian.l:
        raise Unreadable("the derivative of this function is not read")
    return Slope(value)


def _udd_coefficient(name: str, frequency: Any) -> Node:
    """α(m) and β(m), which turn a yearly annuity into an m-thly one."""
    rate = ian.delta if frequency == oo else ian.nominal_rate(frequency)
    discount = ian.delta if frequency == oo else ian.nominal_discount(frequency)
    above = ian.i * ian.d if name == "alpha" else ian.i - rate
    return atom(above / (rate * discount), rf"\{name}({latex(frequency)})")
