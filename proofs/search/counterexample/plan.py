"""Reading hypotheses as a plan: which of them define something, and which are left to be checked."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef, UndefinedFunction

from derive.notation import hypotheses as standard
from derive.notation.operators import (
    Apply,
    Assumption,
    Dot,
    Expectation,
    ForAll,
    ItoIntegral,
    Notation,
    Slope,
    Tail,
    Transposed,
    Variance,
    unfold,
)
from derive.notation.sorts import sort_of
from derive.notation.symbols import ForceOfMortality, i, l
from proofs.evaluation.evaluator import abbreviated, definition, without_floats
from proofs.evaluation.model import Model, Rule, Unit

DIFFERENTIATED = "differentiated"
BY_TABLE = (standard.udd, standard.constant_force_within_year, standard.no_last_age, standard.nobody_returns)


@lru_cache(maxsize=50_000)
def contents(node: Any) -> frozenset[Any]:
    """The free symbols and abstract functions; a pair (role, symbol) for each bare argument of a notation."""
    if isinstance(node, sympy.Symbol):
        return frozenset([node])
    if parts := abbreviated(node):
        inside = {
            item for item in contents(parts[1]) if (item[1] if type(item) is tuple else item) not in parts[0]
        }
        return frozenset(inside).union(*map(contents, node.args))
    if isinstance(node, Notation):
        roles = {pair for pair in zip(node.fields, node.args, strict=False) if pair[1].is_Symbol}
        return contents(definition(node)) | roles
    if isinstance(node, sympy.Sum | sympy.Product | sympy.Integral):
        found = contents(node.function)
        for index, *ends in node.limits:
            found = (found - {index}).union(*map(contents, ends))
        return found
    found = frozenset().union(*map(contents, node.args))
    if isinstance(node, ForAll):
        return found - set(node.variables)
    if isinstance(node, Tail | sympy.Limit | ItoIntegral):
        return (contents(node.args[0]) - {node.args[1]}).union(*map(contents, node.args[2:]))
    if isinstance(node, AppliedUndef):
        return found | {node.func}
    return found | {DIFFERENTIATED} if isinstance(node, sympy.Derivative | Slope) else found


def items_of(node: Any) -> frozenset[Any]:
    return frozenset(item for item in contents(node) if isinstance(item, sympy.Symbol | UndefinedFunction))


def in_order(items: Iterable[Any]) -> list[Any]:
    """An order that does not change from run to run."""
    return sorted(
        items, key=lambda item: (isinstance(item, UndefinedFunction), item.name, sort_of(item).kind)
    )


@dataclass(frozen=True)
class Continuous:
    """The check that a function, defined in parts, is as continuous as its sort says."""

    function: Any


@dataclass
class Plan:
    """`model` holds what is fixed. A point must pass `checks`; a table meets `by_table` by its making."""

    model: Model = field(default_factory=Model)
    checks: list[Any] = field(default_factory=list)
    by_table: set[Any] = field(default_factory=set)
    named: dict[str, Assumption] = field(default_factory=dict)
    given: frozenset[Any] = frozenset()
    steady: set[Any] = field(
        default_factory=set
    )  # functions that an equation holds to one value at every index

    def reach(self, items: Iterable[Any]) -> set[Any]:
        """The items, and all that their definitions and rules mention."""
        found, waiting = set(), list(items)
        while waiting:
            if (item := waiting.pop()) not in found:
                found.add(item)
                waiting += self._mentioned_by(item)
        return found

    def _mentioned_by(self, item: Any) -> Iterator[Any]:
        if isinstance(formula := self.model.values.get(item), sympy.Basic):
            yield from items_of(formula)
        for rule in self.model.rules.get(item, ()):
            for part in (rule.body, rule.condition, *(offset for _, offset in rule.pattern)):
                yield from items_of(part) - set(rule.variables)

    def is_free(self, item: Any) -> bool:
        return item not in self.model.values and item not in self.given


def _parts(hypothesis: Any, plan: Plan) -> Iterator[Any]:
    if hypothesis in BY_TABLE:
        plan.by_table.add(hypothesis)
    elif isinstance(hypothesis, Assumption):
        plan.named[hypothesis.name] = hypothesis
        yield from _parts(hypothesis.claim, plan)
    elif isinstance(hypothesis, sympy.And):
        for part in hypothesis.args:
            yield from _parts(part, plan)
    elif isinstance(hypothesis, ForAll) and isinstance(hypothesis.claim, sympy.And):
        for part in hypothesis.claim.args:
            yield from _parts(ForAll(hypothesis.variables, hypothesis.condition, part), plan)
    elif isinstance(hypothesis, ForAll) and _merges(hypothesis):
        inner = hypothesis.claim
        both = sympy.And(hypothesis.condition, inner.condition)
        yield from _parts(ForAll(hypothesis.variables + inner.variables, both, inner.claim), plan)
    elif hypothesis is not sympy.true:
        yield hypothesis


def _merges(outer: ForAll) -> bool:
    if not isinstance(outer.claim, ForAll):
        return False
    return not set(outer.claim.variables) & (set(outer.variables) | items_of(outer.condition))


def make_plan(hypotheses: Iterable[Any], given: Mapping[Any, Any]) -> Plan:
    plan = Plan(given=frozenset(given))
    for item, meaning in given.items():
        plan.model.give(item, meaning)
    plan.checks = list(dict.fromkeys(part for whole in hypotheses for part in _parts(sympy.S(whole), plan)))
    for check in list(plan.checks):
        if isinstance(check, sympy.Eq):
            _ = _define_function(plan, check, (), sympy.true) or _define_symbol(plan, check)
        elif isinstance(check, ForAll) and isinstance(check.claim, sympy.Eq):
            if _define_by_force(plan, check):
                plan.checks.remove(check)
            elif not (
                _define_entries(plan, check)
                or _define_both_ways(plan, check)
                or _define_function(plan, check.claim, check.variables, check.condition)
            ):
                fixed = [side for side in check.claim.args if items_of(side).isdisjoint(check.variables)]
                plan.steady |= items_of(check.claim) if fixed else set()
    for function in in_order(plan.model.rules):
        if sort_of(function).continuous and function not in plan.given:
            _keep_continuous(plan, function)
    both_ways = {standard.udd, standard.constant_force_within_year} <= plan.by_table
    if l in plan.model.rules or l in plan.given or both_ways:
        plan.checks += [hypothesis for hypothesis in BY_TABLE if hypothesis in plan.by_table]
        plan.by_table.clear()
    return plan


def _define_symbol(plan: Plan, equation: sympy.Eq) -> bool:
    """Solve the equation for a symbol that stands alone, or that appears just once."""
    options = [(side, other) for side, other in (equation.args, equation.args[::-1]) if side.is_Symbol]
    if not any(isinstance(item, UndefinedFunction) for item in items_of(equation)):
        left, right = (without_floats(unfold(without_floats(side))) for side in equation.args)
        for symbol in sorted(in_order(items_of(equation)), key=lambda symbol: symbol != i):
            if sort_of(symbol).kind == "real" and left.count(symbol) + right.count(symbol) == 1:
                options.append((symbol, _isolated(symbol, left, right)))
    for symbol, formula in options:
        if formula is None or not plan.is_free(symbol):
            continue
        needs = plan.reach(items_of(formula))
        if symbol not in needs and not any(symbol in plan.reach(_shape_of(plan, item)) for item in needs):
            plan.model.values[symbol] = formula
            plan.model.constructed[equation] = None
            return True
    return False


def _shape_of(plan: Plan, function: Any) -> Iterator[Any]:
    for rule in plan.model.rules.get(function, ()):
        yield from items_of(rule.condition) - set(rule.variables)


def _isolated(target: Any, left: Any, right: Any) -> Any:
    """Undo, one by one, the operations around the target. Each step is an identity where it is defined."""
    if right.has(target):
        left, right = right, left
    while left != target:
        inner = next(part for part in left.args if part.has(target))
        others = [part for part in left.args if part is not inner]
        if left.is_Add:
            right = right - sympy.Add(*others)
        elif left.is_Mul:
            right = right / sympy.Mul(*others)
        elif isinstance(left, sympy.exp):
            right = sympy.log(right)
        elif isinstance(left, sympy.log) and not others:
            right = sympy.exp(right)
        elif left.is_Pow:
            right = right ** (1 / left.exp) if inner is left.base else sympy.log(right) / sympy.log(left.base)
        else:
            return None
        left = inner
    return right


def _pattern(applied: AppliedUndef, variables: tuple[Any, ...]) -> tuple[tuple[Any, Any], ...] | None:
    pattern = []
    for argument in map(without_floats, applied.args):
        inside = items_of(argument) & set(variables)
        variable = next(iter(inside), None)
        offset = argument if variable is None else argument - variable
        if items_of(offset) & set(variables):
            return None
        pattern.append((variable, offset))
    bound = [variable for variable, _ in pattern if variable is not None]
    return tuple(pattern) if len(bound) == len(variables) == len(set(bound)) else None


def _define_function(plan: Plan, equation: sympy.Eq, variables: tuple[Any, ...], condition: Any) -> bool:
    """Read the equation as a rule for the function that stands alone on one side, or can be made to."""
    options = [pair for pair in (equation.args, equation.args[::-1]) if isinstance(pair[0], AppliedUndef)]
    if not variables and any(side.is_Symbol and plan.is_free(side) for side in equation.args[:1]):
        return False
    if variables and not options:
        applications = sorted(equation.atoms(AppliedUndef), key=_latest_first)
        sides = [without_floats(side) for side in equation.args]
        once = (applied for applied in applications if equation.count(applied) == 1)
        options = [(applied, _isolated(applied, *sides)) for applied in once if not applied.has(sympy.Float)]
    for applied, body in options:
        function, pattern = applied.func, _pattern(applied, variables)
        if body is None or pattern is None or function in plan.given or body.has(applied):
            continue
        sort, rules = sort_of(function), plan.model.rules.get(function, [])
        if sort.continuous and (not variables or body == 0):
            continue  # one value would be a jump; and a last age is best met by a table
        if not sort.random and _is_random(body):
            continue
        if any(_same_range(rule, variables, pattern, condition) for rule in rules):
            continue
        rule = Rule(variables, pattern, body, condition)
        plan.model.rules[function] = [*rules, rule]
        if applied in equation.args:
            plan.model.constructed[equation] = rule
        return True
    return False


def _define_entries(plan: Plan, hypothesis: ForAll) -> bool:
    """What a vector or matrix does to every vector gives its entries. The hypothesis is still checked."""
    vectors = [variable for variable in hypothesis.variables if sort_of(variable).kind == "vector"]
    indices = tuple(variable for variable in hypothesis.variables if variable not in vectors)
    if not vectors or items_of(hypothesis.condition) & set(vectors):
        return False
    units = [Unit(place) for place in range(plan.model.dimension)]
    for side, other in (hypothesis.claim.args, hypothesis.claim.args[::-1]):
        applied, *more = side.atoms(AppliedUndef) or [None]
        if applied is None or more or other.has(applied) or applied.func in {*plan.given, *plan.model.rules}:
            continue
        other, first, last = without_floats(other), vectors[0], vectors[-1]
        each = [other.xreplace({first: unit}) for unit in units]
        if len(vectors) == 1 and side in (Dot(applied, first), Dot(first, applied)):
            body = sympy.Tuple(*each)
        elif len(vectors) == 1 and side == Apply(applied, first):
            body = Transposed(sympy.Tuple(*each))
        elif len(vectors) == 2 and side == Dot(first, Apply(applied, last)):
            body = sympy.Tuple(
                *(sympy.Tuple(*(row.xreplace({last: unit}) for unit in units)) for row in each)
            )
        else:
            continue
        if (pattern := _pattern(applied, indices)) is not None and not sort_of(applied).random:
            plan.model.rules[applied.func] = [Rule(indices, pattern, body, hypothesis.condition)]
            return True
    return False


def _define_both_ways(plan: Plan, hypothesis: ForAll) -> bool:
    """A recursion over all whole numbers runs from 0, forwards and backwards."""
    equation, (index, *others) = without_floats(hypothesis.claim), hypothesis.variables
    if others or not index.is_integer or hypothesis.condition is not sympy.true:
        return False
    applications = sorted(equation.atoms(AppliedUndef), key=_latest_first)
    for function in dict.fromkeys(side.func for side in equation.args if isinstance(side, AppliedUndef)):
        own = [applied for applied in applications if applied.func == function]
        if len(own) < 2 or sort_of(function).continuous or function in {*plan.given, *plan.model.rules}:
            continue
        rules = []
        for applied, condition in ((own[0], index >= 0), (own[-1], index < 0)):
            body = _isolated(applied, *equation.args) if equation.count(applied) == 1 else None
            if body is not None and (pattern := _pattern(applied, (index,))) is not None:
                rules.append(Rule((index,), pattern, body, condition))
        if len(rules) == 2:
            plan.model.rules[function] = rules
            return True
    return False


def _latest_first(applied: AppliedUndef) -> tuple[Any, ...]:
    return -sum(float(argument.as_coeff_Add()[0]) for argument in applied.args), str(applied)


def _is_random(node: Any) -> bool:
    if isinstance(node, Expectation | Variance):
        return False
    if isinstance(node, Notation):
        return _is_random(definition(node))
    own = isinstance(node, sympy.Symbol | AppliedUndef) and sort_of(node).random
    return own or any(map(_is_random, node.args))


def _same_range(rule: Rule, variables: tuple[Any, ...], pattern: Any, condition: Any) -> bool:
    return (rule.variables, rule.pattern, rule.condition) == (variables, pattern, condition)


def _define_by_force(plan: Plan, hypothesis: ForAll) -> bool:
    """A force of mortality given by an elementary formula fixes l, as the exponential of its integral."""
    force, formula = hypothesis.claim.args
    if not isinstance(force, ForceOfMortality) or (force.age,) != hypothesis.variables:
        return False
    elementary = (sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, sympy.Atom)
    if l in plan.model.rules or l in plan.given:
        return False
    if not all(isinstance(part, elementary) for part in sympy.preorder_traversal(formula)):
        return False
    if any(
        force.age in items_of(power.base) and not power.exp.is_positive for power in formula.atoms(sympy.Pow)
    ):
        return False  # it may have a pole
    age, passing = sympy.Dummy("y", real=True), sympy.Dummy("s", real=True)
    rate = formula.xreplace({force.age: passing})
    forward, backward = sympy.Integral(rate, (passing, 0, age)), sympy.Integral(rate, (passing, age, 0))
    plan.model.rules[l] = [
        Rule((age,), ((age, sympy.S.Zero),), 100 * sympy.exp(-forward), age >= 0),
        Rule((age,), ((age, sympy.S.Zero),), 100 * sympy.exp(backward)),
    ]
    plan.given |= {l}
    # The hypothesis also says that the formula has a value.
    plan.checks.append(sympy.Lt(formula.xreplace({force.age: sympy.S.Half}), sympy.oo, evaluate=False))
    return True


def _keep_continuous(plan: Plan, function: Any) -> None:
    """One formula is used on the whole line. Several must be seen to join."""
    rules = plan.model.rules[function]
    if function is l and any(_ends_life(check) for check in plan.checks):
        ending = next(check for check in plan.checks if _ends_life(check))
        rules.append(
            Rule(ending.variables, ((ending.variables[0], sympy.S.Zero),), sympy.S.Zero, ending.condition)
        )
    (first, *others), jumps = rules, (sympy.Piecewise, sympy.floor, sympy.ceiling, sympy.sign, sympy.Sum)
    abstract = {item for item in items_of(first.body) if isinstance(item, UndefinedFunction)}
    smooth = all(sort_of(item).continuous for item in abstract) and not unfold(first.body).has(*jumps)
    if others or not smooth or any(variable is None or variable.is_integer for variable, _ in first.pattern):
        plan.checks.append(Continuous(function))
        return
    rules[0] = replace(first, condition=sympy.true)
    for equation, rule in plan.model.constructed.items():
        if rule is first:
            plan.model.constructed[equation] = rules[0]


def _ends_life(check: Any) -> bool:
    return (
        isinstance(check, ForAll)
        and check.claim.args == (l(check.variables[0]), 0)
        and len(check.variables) == 1
    )
