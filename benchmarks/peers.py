"""Input for Singular's Plural and for GAP's QuaGroup, and Plural's output as terms."""

from __future__ import annotations

import re
from typing import Any

from workloads import Workload

from qalgebra import gl
from qalgebra.algebra.monomials import Terms
from qalgebra.algebra.singular import PluralRing
from qalgebra.scalars.combinations import add_term
from qalgebra.scalars.scalar import ONE, ROOT_Q, Scalar, from_plain

# The basis with Eprime, whose rules are local.
LOCAL = 1

_POLYNOMIAL = r"\([^()]*\)|\d+"
_TERM = re.compile(rf"([+-]?)(?:({_POLYNOMIAL})(?:/({_POLYNOMIAL}))?)?((?:\*?[A-Z]\w*(?:\^\d+)?)*)")
_POWER_OF_Q = re.compile(r"([+-]?)(\d*)\*?([qt]?)(?:\^(\d+))?")


def in_local_basis(x: Any) -> Terms:
    terms: Terms = x.algebra.bases.convert(x._terms, x._basis, LOCAL)
    return terms


def _ring(workload: Workload) -> tuple[PluralRing, dict[str, Terms]]:
    U = gl(workload.n)
    values = {name: U(text) for name, text in workload.inputs.items()}
    inputs = {name: in_local_basis(value) for name, value in values.items()}
    return PluralRing(U, LOCAL, list(inputs.values()), max(x.legs for x in values.values())), inputs


def plural_input(workload: Workload) -> str:
    """Prints the milliseconds, then one line for each polynomial. Only W6 times the making of the ring."""
    ring, inputs = _ring(workload)
    start = "int start = timer;\n"
    given = "".join(f"poly {name} = {ring.polynomial(terms)};\n" for name, terms in inputs.items())
    setup = start + ring.source() + given if workload.family == "W6" else ring.source() + given + start
    return (
        f'system("--ticks-per-sec", 1000);\n{setup}{workload.plural}\ntimer - start;\nshort = 0;\n'
        "for (row = 1; row <= ncols(result); row++) { string(result[row]); }\nquit;\n"
    )


def plural_results(workload: Workload, lines: list[str]) -> list[Terms]:
    ring, _ = _ring(workload)
    return [read_polynomial(ring, line) for line in lines]


def read_polynomial(ring: PluralRing, text: str) -> Terms:
    def number(polynomial: str | None) -> Scalar:
        if polynomial is None:
            return ONE
        plain = {}
        for sign, size, parameter, power in _covering(_POWER_OF_Q, polynomial.strip("()")):
            plain[((ROOT_Q, ring.halves * int(power or bool(parameter))),)] = int(sign + (size or "1"))
        return from_plain(plain)

    terms: Terms = {}
    for sign, top, bottom, monomial in _covering(_TERM, "" if text == "0" else text):
        powers = dict(re.findall(r"(\w+)(?:\^(\d+))?", monomial))
        key, factor = ring.term(
            [int(powers.pop(name, 0) or name in monomial.split("*")) for name in ring.names]
        )
        if powers:
            raise ValueError(f"unknown variables in {monomial}")
        add_term(terms, key, factor * number(top) / number(bottom) * (-1 if sign == "-" else 1))
    return terms


def _covering(pattern: re.Pattern[str], text: str) -> list[tuple[Any, ...]]:
    """The groups of matches that together spell the whole text."""
    found = [match for match in pattern.finditer(text) if match.group()]
    if sum(len(match.group()) for match in found) != len(text):
        raise ValueError(f"cannot read {text[:200]}")
    return [match.groups() for match in found]


def gap_input(workload: Workload) -> str:
    """Prints the milliseconds. Only W6 times the making of the algebra."""
    start = "start := Runtime();;\n"
    setup = f"""R := RootSystem("A", {workload.n - 1});; U := QuantizedUEA(R);; g := GeneratorsOfAlgebra(U);;
roots := PositiveRootsInConvexOrder(R);; at := List(SimpleSystemNF(R), a -> Position(roots, a));;
f := g{{at}};; e := g{{at + Length(g) - Length(roots)}};;
"""
    setup = start + setup if workload.family == "W6" else setup + start
    return f'LoadPackage("quagroup");;\n{setup}{workload.gap}\nPrint(Runtime() - start, "\\n");\nQUIT;\n'
