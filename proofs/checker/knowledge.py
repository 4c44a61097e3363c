"""What the document has said so far: definitions, given values, conditions and its law of mortality."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in import Scope
from derive.notation.latex_in.typed import Node, bounded_power
from derive.notation.operators import Expectation, ItoIntegral, Variance
from proofs.checker.letters import is_numeric, life_symbols, own_atoms, stem

__all__ = ["Binding", "Knowledge"]

_INDICES = tuple("tkxnjsuyizmw")
_MOST_ROUNDS = 8
_LARGEST = 1000  # parts of a formula with its definitions written out


@dataclass(frozen=True, eq=False)
class Binding:
    """`subject = body`. A stale one may belong to another example: it serves only for proofs."""

    subject: Any
    body: Node
    parameters: tuple[Any, ...] = ()
    is_fresh: bool = True
    is_assumed: bool = False
    paragraph: int = 0

    @property
    def key(self) -> Any:
        return stem(self.subject) if self.parameters else self.subject

    @property
    def is_special_case(self) -> bool:
        """Whether it is a value such as n = 1 or i = 0, at which many a wrong formula holds."""
        return self.subject.is_Symbol and self.body.value in (0, 1) and not self.is_assumed

    @property
    def statement(self) -> Any:
        return sympy.Eq(self.subject, self.body.value, evaluate=False)

    def at(self, use: Any, body: Any) -> Any:
        """The body for this use of the subject, which may have other indices."""
        pairs = zip(self.parameters, self.subject.args, use.args, strict=False)
        moved = tuple((letter, new - (old - letter)) for letter, old, new in pairs if new != old)
        return _moved(body, moved) if moved else body


@lru_cache(maxsize=2048)
def _moved(body: Any, indices: tuple[tuple[Any, Any], ...]) -> Any:
    binds = body.has(sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, sympy.Derivative, ItoIntegral)
    return body.subs(indices, simultaneous=True) if binds else body.xreplace(dict(indices))


def _parameters(subject: Any, body: Any) -> tuple[Any, ...]:
    """The letters that a definition is for all values of: the k of z_{k+1}, but not the T of w_T."""
    if not isinstance(subject, AppliedUndef):
        return ()
    letters = tuple(argument.as_coeff_Add()[1] for argument in subject.args)
    is_general = all(letter.is_Symbol and letter.name in _INDICES for letter in letters)
    return (
        letters
        if is_general and len(set(letters)) == len(letters) and set(letters) & body.free_symbols
        else ()
    )


@dataclass
class Knowledge:
    scope: Scope = field(default_factory=Scope)
    assumed: list[Any] = field(default_factory=list)  # by --assume or a comment
    unread_assumptions: int = 0
    definitions: dict[Any, Binding] = field(default_factory=dict)
    recursions: dict[Any, Binding] = field(default_factory=dict)
    values: dict[Any, Binding] = field(default_factory=dict)
    conditions: list[Any] = field(default_factory=list)
    tied: set[Any] = field(default_factory=set)  # own symbols that some equation constrains
    renamed: set[Any] = field(default_factory=set)  # kinds of standard symbol that the prose redefines
    law: Any = None
    has_unnamed_law: bool = False
    paragraph: int = 0
    item: int = 0  # the paragraph at which the latest item of a list began

    def copy(self) -> "Knowledge":
        held = {
            name: value.copy() for name, value in vars(self).items() if isinstance(value, dict | list | set)
        }
        return replace(self, scope=self.scope.copy(), **held)  # type: ignore[arg-type]

    def knows(self, subject: Any) -> bool:
        tables = (self.definitions, self.values, self.recursions)
        if isinstance(subject, Expectation | Variance) and str(subject.args[0]) in map(str, self.definitions):
            return True
        is_assumed = any(hypothesis.has(stem(subject)) for hypothesis in self.assumed)
        return is_assumed or any(subject in table or stem(subject) in table for table in tables)

    def define(self, subject: Any, body: Node, *, is_fresh: bool = True, is_assumed: bool = False) -> None:
        """Bind a symbol. One whose body is a number is a given value, and one that recurs is a recursion."""
        parameters = _parameters(subject, body.value)
        binding = Binding(subject, body, parameters, is_fresh, is_assumed, self.paragraph)
        if is_numeric(body.value) or subject == ian.i:
            if subject in self.values and self.values[subject].body.value != body.value:
                self.age_values(before=self.paragraph)  # a new example has begun
            self.values[subject] = binding
            return
        if old := self.definitions.get(binding.key):
            self.tie(subject, body.value, old.body.value)  # the two definitions are now equal to each other
        recurs = body.value.has(stem(subject))
        if not recurs:
            self.forget(subject)
        if recurs or self.expanded(body.value).has(stem(subject)):
            self.recursions[binding.key] = binding
            self.tie(subject, body.value)
        else:
            self.definitions[binding.key] = binding

    def forget(self, subject: Any) -> None:
        """Drop what was bound to the symbol, and to its mean."""
        name = str(stem(subject))
        for table in (self.definitions, self.values):
            means = [
                key for key in table if isinstance(key, Expectation | Variance) and str(key.args[0]) == name
            ]
            for key in (subject, *means):
                table.pop(key, None)

    def tie(self, *formulas: Any) -> None:
        self.tied.update(stem(item) for formula in formulas for item in own_atoms(formula, *formulas))

    def suppose(self, conditions: Iterable[Any]) -> None:
        """Conditions replace the earlier ones on the same letters. Bounds on i may be those of an index."""
        conditions = [new for new in conditions if not new.has(ian.i) or new.args[0] == 0 or new.args[1] == 0]
        letters = [condition.free_symbols for condition in conditions]
        self.conditions = [old for old in self.conditions if old.free_symbols not in letters] + conditions

    def age_values(self, before: int | None = None) -> None:
        for subject, binding in self.values.items():
            if not binding.is_assumed and (before is None or binding.paragraph < before):
                self.values[subject] = replace(binding, is_fresh=False)

    def start_section(self, is_exercise: bool) -> None:
        self.conditions = []
        self.definitions = {
            key: replace(old, is_fresh=old.is_assumed) for key, old in self.definitions.items()
        }
        self.has_unnamed_law = (self.has_unnamed_law or self.law is not None) and not is_exercise
        self.law = None
        for subject, binding in self.values.items():
            # One rate often serves a whole chapter.
            is_basis = subject == ian.i and not (is_exercise or binding.is_special_case)
            self.values[subject] = replace(
                binding, is_fresh=binding.is_assumed or (binding.is_fresh and is_basis)
            )

    def expanded(self, formula: Any) -> Any:
        return substitute(formula, [self.definitions], [], varying_letters(formula))


def size(formula: Any) -> int:
    return 1 + sum(map(size, formula.args))


def varying_letters(formula: Any) -> set[Any]:
    """The variables of integrals, derivatives and limits, for which no value may stand."""
    smooth = {letter for part in formula.atoms(sympy.Integral, sympy.Derivative) for letter in part.variables}
    smooth |= {part.args[1] for part in formula.atoms(ItoIntegral)}
    return smooth | {part.args[1] for part in formula.atoms(sympy.Limit)}


def substitute(
    formula: Any,
    tables: list[dict[Any, Binding]],
    used: list[Binding],
    bound: set[Any],
    *,
    rounds: int = _MOST_ROUNDS,
    body_of: Any = lambda binding: binding.body.value,
) -> Any:
    """The formula with each bound symbol replaced from the first table that has it. Adds to `used`."""

    def once(item: Any) -> Any:
        found = (table.get(item) or table.get(stem(item)) for table in tables)
        if item not in bound and (binding := next(filter(None, found), None)):
            used.extend([binding] * (binding not in used))
            return binding.at(item, body_of(binding))
        if isinstance(item, ian.Premium | ian.Reserve):  # its arguments name contracts, and are not values
            return item.func(
                *(
                    part.func(*map(once, part.args)) if part in life_symbols(part) else once(part)
                    for part in item.args
                )
            )
        if not item.args:
            return item
        parts = tuple(map(once, item.args))
        if parts == item.args:
            return item
        return bounded_power(*parts) if item.is_Pow else item.func(*parts)

    for _ in range(rounds):
        before, formula = formula, once(formula)
        if formula == before or (rounds > 1 and size(formula) > _LARGEST):
            break
    return formula
