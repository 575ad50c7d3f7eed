"""An identity as finitely many cases, each a sum that must vanish throughout a zone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from qalgebra.language.scope import Scope
from qalgebra.language.values import Value
from qalgebra.proofs.every_rank.cases import Undecided
from qalgebra.proofs.every_rank.indices import is_at_most
from qalgebra.proofs.every_rank.matrices import SymbolicMatrix
from qalgebra.proofs.every_rank.reading import Reader
from qalgebra.proofs.every_rank.sums import Sum, sum_of, value_of
from qalgebra.proofs.every_rank.zones import ORIGIN, RANK, Zone, fresh_variable
from qalgebra.syntax import tree


@dataclass(frozen=True)
class Goal:
    zone: Zone
    difference: Sum
    # The name of each variable of the zone.
    names: dict[int, str]


def goals(
    reader: Reader,
    equation: tree.Equation,
    scope: Scope,
    variables: list[int],
    lowest_rank: int = 1,
    mapping: Callable[[Value], Value] = lambda difference: difference,
) -> list[Goal]:
    """The cases of `mapping(left − right)`, with one variable for each binder. Matrices go entry by entry."""
    cases = reader.cases
    names = {RANK: "n"} | {x: b.name for x, b in zip(variables, equation.quantifier.binders, strict=True)}
    entry = {fresh_variable(): "row", fresh_variable(): "column"}

    def run() -> tuple[Sum, dict[int, str]] | None:
        inner = reader.instance(equation.quantifier, [value_of((x, 0)) for x in variables], scope)
        if inner is None:
            return None
        difference = mapping(
            reader.arithmetic(equation.left, inner) - reader.arithmetic(equation.right, inner)
        )
        if not isinstance(difference, SymbolicMatrix):
            return sum_of(difference), names
        if equation.sign != "==":
            raise Undecided("it does not show that matrices differ")
        at = [value_of((x, 0)) for x in entry]
        if all(
            is_at_most(cases, 1, index) and is_at_most(cases, index, value_of(difference.size))
            for index in at
        ):
            return sum_of(difference.entry(*at)), names | entry
        return None

    found = cases.explore(Zone.of_ranks(lowest_rank).with_variables([*variables, *entry]), run)
    return [
        Goal(case.zone.projected([ORIGIN, *case.result[1]]), *case.result) for case in found if case.result
    ]


def variables_for(equation: tree.Equation) -> list[int]:
    return [fresh_variable() for _ in equation.quantifier.binders]
