"""Writes Python source, with SymPy's common-subexpression pass and the NumPy printer of `lambdify`."""

import contextlib
import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.precedence import PRECEDENCE

from derive.compiler.accuracy import Exp, ExpM1, Log1P, known_positive, without_cancellation
from derive.compiler.inputs import CompileError, Parameters, rank, right_sides
from derive.derivation import Derivation, Formula
from derive.notation.operators import Apply, Assumption, Dot, Inverse, Transposed, UpperGamma
from derive.notation.symbols import i

__all__ = ["function_source", "module_source"]

_CALLS = {
    Exp: "np.exp",
    ExpM1: "np.expm1",
    Log1P: "np.log1p",
    sympy.exp: "np.exp",
    sympy.log: "np.log",
    sympy.Abs: "np.abs",
    sympy.floor: "np.floor",
    sympy.ceiling: "np.ceil",
    sympy.And: "np.logical_and",
    sympy.Or: "np.logical_or",
    sympy.Not: "np.logical_not",
    sympy.Min: "np.minimum",
    sympy.Max: "np.maximum",
    sympy.Eq: "np.equal",
    sympy.Ne: "np.not_equal",
    sympy.Lt: "np.less",
    sympy.Le: "np.less_equal",
    sympy.Gt: "np.greater",
    sympy.Ge: "np.greater_equal",
    sympy.factorial: "primitives.factorial",
    sympy.binomial: "primitives.binomial",
    Dot: "primitives.dot",
    Apply: "primitives.apply",
    Inverse: "np.linalg.inv",
    Transposed: "primitives.transposed",
    UpperGamma: "upper_gamma",
}
_TYPES = ("Matrices", "Result", "Scalars", "Series", "Vectors")


def _call(name: str, *arguments: Any) -> sympy.Expr:
    """A call that SymPy will share between uses, and not otherwise touch."""
    return sympy.Function(name)(*arguments)


class _Printer(NumPyPrinter):
    def _print_Function(self, call: Any) -> str:
        return f"{call.name}({', '.join(map(self._print, call.args))})"

    def _print_Symbol(self, symbol: Any) -> str:
        return symbol.name

    def _print_Float(self, number: Any) -> str:
        return repr(float(number))

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        base, exponent = power.args
        if exponent.is_Number and exponent < 0:  # NumPy refuses a negative power of an integer array
            inverse = base if exponent == -1 else sympy.Pow(base, -exponent, evaluate=False)
            return f"1 / {self.parenthesize(inverse, PRECEDENCE['Mul'])}"
        if exponent == sympy.S.Half:
            return f"np.sqrt({self._print(base)})"
        if exponent.is_Integer:
            return f"{self.parenthesize(base, PRECEDENCE['Pow'])} ** {exponent}"
        return f"np.float_power({self._print(base)}, {self._print(exponent)})"

    def _module_format(self, name: str, register: bool = True) -> str:
        return name.replace("numpy.", "np.")


class _Body:
    """The statements of one function. Each sum's term becomes an inner function with a body of its own."""

    def __init__(self, names: Iterator[str]) -> None:
        self._names = names
        self._terms: dict[Any, sympy.Symbol] = {}
        self._lines: list[str] = []

    def write(self, results: Sequence[sympy.Expr], as_tuple: bool = False) -> list[str]:
        lowered = [self._lower(result) for result in results]
        shared, finals = sympy.cse(lowered, symbols=(sympy.Symbol(f"c{name}") for name in self._names))
        show = _Printer().doprint
        returned = ", ".join(map(show, finals))
        assignments = [f"{symbol} = {show(value)}" for symbol, value in shared]
        return [
            *self._lines,
            *assignments,
            f"return ({returned},)" if as_tuple and len(finals) == 1 else f"return {returned}",
        ]

    def _lower(self, node: Any) -> Any:
        """The expression as arithmetic on arrays and calls, with vectors and matrices made explicit."""
        if node is sympy.true or node is sympy.false:
            return sympy.Symbol(str(node))
        if not node.args:
            return node
        if isinstance(node, sympy.Sum | sympy.Product):
            return self._lower_range(node)
        if isinstance(node, sympy.Piecewise):
            return self._lower_cases(node.args, rank(node))
        if isinstance(node, Apply) and isinstance(node.args[0], Inverse):
            return _call("primitives.solve", self._lower(node.args[0].args[0]), self._lower(node.args[1]))
        if node.is_Mul and (order := rank(node)):
            scale = self._lower(sympy.Mul(*(factor for factor in node.args if not rank(factor))))
            scaled = sympy.Mul(*(self._lower(factor) for factor in node.args if rank(factor)))
            return scaled * (scale if scale.is_Number else _call("primitives.spread", scale, order))
        arguments = [self._lower(argument) for argument in node.args]
        if node.is_Add or node.is_Mul or node.is_Pow:
            return node.func(*arguments)
        if isinstance(node, AppliedUndef):
            return _call("primitives.at", sympy.Symbol(node.name), rank(node), *arguments)
        if node.func not in _CALLS:
            raise CompileError(f"{node} cannot be computed; make it an input")
        if len(arguments) > 2:  # Min, Max, And and Or
            return reduce(lambda left, right: _call(_CALLS[node.func], left, right), arguments)
        return _call(_CALLS[node.func], *arguments)

    def _lower_cases(self, cases: Sequence[Any], order: int) -> Any:
        if not cases:
            return sympy.Symbol("np.nan")
        value, condition = cases[0]
        if condition is sympy.true:
            return self._lower(value)
        test = _call("primitives.spread", self._lower(condition), order) if order else self._lower(condition)
        return _call("np.where", test, self._lower(value), self._lower_cases(cases[1:], order))

    def _lower_range(self, node: Any) -> Any:
        *inner, (index, low, high) = node.limits
        term = node.func(node.function, *inner) if inner else node.function
        if (index, term) not in self._terms:
            name = self._terms[index, term] = sympy.Symbol(f"term{next(self._names)}")
            body = _indented(_Body(self._names).write([term]))
            self._lines += ["", f"def {name}({index}: Scalars) -> Result:", *body, ""]
        arguments = [self._terms[index, term], self._lower(low), self._lower(high)]
        if isinstance(node, sympy.Product):
            return _call("primitives.product", *arguments)
        return _call("primitives.total", *arguments, *([rank(term)] if rank(term) else []))


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def _hypotheses(statements: Iterable[Any], parameters: Parameters) -> Iterator[Any]:
    """Those hypotheses that can be said in the parameters."""
    for statement in statements:
        if isinstance(statement, sympy.And | Assumption):
            parts = [statement.claim] if isinstance(statement, Assumption) else statement.args
            yield from _hypotheses(parts, parameters)
        elif isinstance(statement, sympy.Rel):
            with contextlib.suppress(CompileError):
                yield parameters.restate(statement)


def _docstring(item: Derivation, formula: Formula) -> list[str]:
    meanings = [f"{name}: {value}" for name, value in formula.inputs.items() if name != str(value)]
    origin = f"Compiled from the derivation `{item.id}`, and valid under its hypotheses."
    paragraphs = [item.title, origin, "; ".join(text for text in meanings if len(text) < 90)]
    lines = [line for text in paragraphs if text for line in [*textwrap.wrap(text, 96), ""]]
    text = "\n".join(lines).replace("\\", "\\\\").replace('"', "'")
    return f'"""{text}"""'.split("\n")


def function_source(item: Derivation, formula: Formula) -> str:
    """The function that returns the right-hand side of the equation that `formula` picks."""
    try:
        sides = right_sides(item.statement, formula.of)
        parameters = Parameters(formula.inputs, sides)
        is_positive = known_positive(_hypotheses([*item.given, i > -1], parameters))
        results = [
            without_cancellation(parameters.restate(side, keep=(UpperGamma,)), is_positive) for side in sides
        ]
        names = (str(number) for number in itertools.count())
        free = (name for name in names if not {f"c{name}", f"term{name}"} & formula.inputs.keys())
        is_tuple = isinstance(formula.of, tuple | list)
        body = _Body(free).write(results, is_tuple)
    except CompileError as error:
        raise CompileError(f"{item.id}, function {formula.name}: {error}") from None
    signature = ", ".join(f"{name}: {kind}" for name, kind in parameters.annotations.items())
    returns = f"tuple[{', '.join(['Result'] * len(results))}]" if is_tuple else "Result"
    decorators = ["@primitives.branching"] if any(result.has(sympy.Piecewise) for result in results) else []
    header = f"def {formula.name}({signature}) -> {returns}:"
    return "\n".join([*decorators, header, *_indented([*_docstring(item, formula), *body])]) + "\n"


def module_source(topic: str, items: Iterable[Derivation]) -> str:
    """A module with every function that the derivations compute, in their order; "" if there is none."""
    functions: dict[str, str] = {}
    for item in items:
        for formula in item.computes:
            if formula.name in functions or not formula.name.isidentifier():
                raise CompileError(f"{item.id}: the function name {formula.name!r} is taken or not valid")
            functions[formula.name] = function_source(item, formula)
    if not functions:
        return ""
    code = re.sub(r'(?s)""".*?"""', "", "\n".join(functions.values()))
    types = ", ".join(name for name in _TYPES if re.search(rf"(: |-> |\[){name}\b", code))
    imports = [
        *(["import numpy as np", ""] if re.search(r"\bnp\.", code) else []),
        *(["from numeric import primitives"] if "primitives." in code else []),
        f"from numeric.primitives import {types}",
        *(["from numeric.special import upper_gamma"] if re.search(r"\bupper_gamma\(", code) else []),
    ]
    heading = f'"""Written by `python -m proofs.generate {topic}` from proved results. Do not edit."""'
    preamble = "\n".join([heading, "", *imports, "", f"__all__ = {sorted(functions)}", ""])
    return "\n\n".join([preamble, *functions.values()])
