"""A thin layer over python-mip in which whatever a pin has settled is a plain number."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import mip

from cellwright_schemas.model.geometry import TOLERANCE

Term = Any
"""A number, a variable or a linear expression."""


class Ranged(NamedTuple):
    """A term, with the least and the most that it can be."""

    term: Term
    least: float
    most: float

    def plus(self, constant: float) -> "Ranged":
        return Ranged(self.term + constant, self.least + constant, self.most + constant)


def total(terms: Iterable[Term]) -> Term:
    expression = mip.xsum(terms)
    return expression if expression.expr else expression.const


def is_settled(term: Term) -> bool:
    return isinstance(term, int | float)


def value_of(term: Term) -> float:
    return float(term if is_settled(term) else term.x if isinstance(term, mip.Var) or term.expr else term.const)


def largest_factor(term: Term) -> float:
    return float(max(map(abs, mip.xsum([term]).expr.values()), default=0.0))


def chosen(choices: dict[Any, Term]) -> Any:
    return max(choices, key=lambda key: value_of(choices[key]))


class Milp:
    def __init__(self, solver: str) -> None:
        self.model = mip.Model(solver_name={"cbc": mip.CBC, "highs": mip.HIGHS}[solver])
        self.model.verbose = 0
        self.contradicted = False
        self.largest_coefficient = 0.0

    def real(self, name: str, low: float = 0.0, high: float = math.inf) -> Term:
        self.contradicted |= low > high + TOLERANCE
        return self.model.add_var(name, lb=low, ub=max(low, high))

    def binary(self, name: str) -> Term:
        return self.model.add_var(name, var_type=mip.BINARY)

    def one_of(self, name: str, keys: Iterable[Any]) -> dict[Any, Term]:
        """An indicator for each key, of which exactly one is 1."""
        keys = list(keys)
        if len(keys) < 2:
            self.contradicted |= not keys
            return dict.fromkeys(keys, 1)
        if len(keys) == 2:
            first = self.binary(f"{name}_{keys[0]}")
            return {keys[0]: first, keys[1]: 1 - first}
        choices = {key: self.binary(f"{name}_{key}") for key in keys}
        self.equal(total(choices.values()), 1)
        return choices

    def both(self, name: str, first: Term, second: Term) -> Term:
        """The product of two indicators."""
        if is_settled(first) or is_settled(second):
            return first * second
        both = self.real(name, 0, 1)
        self.at_most(first + second - 1, both)
        self.at_most(both, first)
        self.at_most(both, second)
        return both

    def at_most(self, left: Term, right: Term) -> None:
        self._add(left - right, mip.LESS_OR_EQUAL)

    def equal(self, left: Term, right: Term) -> None:
        self._add(left - right, mip.EQUAL)

    def implies(self, switches: Iterable[Term], left: Term, right: Term) -> None:
        """If every switch is 1, then left <= right. The big M is the least that the variables' bounds allow."""
        switches = list(switches)
        if not any(is_settled(switch) and not switch for switch in switches):
            excess = self.highest(left - right)
            if excess > 1e-9:
                self.at_most(left, right + excess * (len(switches) - total(switches)))

    def highest(self, term: Term) -> float:
        expression = mip.xsum([term])
        reach = (factor * (var.ub if factor > 0 else var.lb) for var, factor in expression.expr.items() if factor)
        return float(expression.const + sum(reach))

    def _add(self, difference: Term, sense: str) -> None:
        expression = mip.xsum([difference])
        factors = {var: factor for var, factor in expression.expr.items() if abs(factor) > 1e-12}
        if factors:
            self.largest_coefficient = max(self.largest_coefficient, *map(abs, factors.values()))
            self.model.add_constr(mip.LinExpr(list(factors), list(factors.values()), expression.const, sense))
        else:
            self.contradicted |= (abs(expression.const) if sense == mip.EQUAL else expression.const) > TOLERANCE
