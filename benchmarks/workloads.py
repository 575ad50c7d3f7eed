"""The rows of the benchmark: what qalgebra computes, and the same for each peer."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from qalgebra import prove, verify

LAWS = [f"{matrix}-law-{x}" for matrix in ("a", "abar") for x in ("cartan", "e", "f")] + ["atilde-laws"]


@dataclass(frozen=True)
class Workload:
    """`run` takes the algebra and returns a list of values, or a text that says what was done."""

    family: str
    size: str
    n: int
    run: Callable[[Any], Any]
    # For Plural: polynomials that it is given ready-made, and statements that leave the ideal `result`.
    inputs: Mapping[str, str] = field(default_factory=dict)
    plural: str | None = None
    # For QuaGroup: statements, which may use U and the lists e and f of simple generators.
    gap: str | None = None

    @property
    def name(self) -> str:
        return f"{self.family}:{self.size}"


def _value(text: str) -> Callable[[Any], Any]:
    return lambda U: [U(text)]


def _pairs(n: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(1, n + 1) for j in range(i + 1, n + 1)]


def _factor_by_factor(factors: list[str]) -> str:
    """Plural's cheapest way: K·K⁻¹ is reduced away after each factor."""
    steps = "".join(f"p = reduce(p*{factor}, inverses);\n" for factor in factors)
    return f"poly p = 1;\n{steps}ideal result = p;"


def opposite_powers(k: int) -> Workload:
    plural = f"ideal result = reduce(x^{k}*y^{k}, inverses);"
    gap = f"p := e[1]^{k};; for i in [1..{k}] do p := p*f[1]; od;"
    return Workload("W1", f"{k}", 2, _value(f"e[1]^{k}*f[1]^{k}"), {"x": "e[1]", "y": "f[1]"}, plural, gap)


def power_of_sum(n: int, k: int) -> Workload:
    text = "sum(e[i] + Eprime[i+1,i] for i in 1..n-1)"
    gap = f"s := Sum(e) + Sum(f);; p := s;; for i in [2..{k}] do p := p*s; od;"
    return Workload(
        "W2", f"{n},{k}", n, _value(f"{text}^{k}"), {"s": text}, _factor_by_factor(["s"] * k), gap
    )


def upper_times_lower(n: int, k: int) -> Workload:
    upper, lower = (f"prod({x}^{k} for i in 1..n, j in i+1..n)" for x in ("E[i,j]", "Eprime[j,i]"))
    plural = "ideal result = reduce(x*y, inverses);"
    return Workload("W3", f"{n},{k}", n, _value(f"{upper}*{lower}"), {"x": upper, "y": lower}, plural)


def image_of_upper(name: str, n: int, k: int) -> Workload:
    inputs = {f"x{i}{j}": f"{name}(E[{i},{j}])" for i, j in _pairs(n)}
    factors = [x for x in inputs for _ in range(k)]
    run = _value(f"{name}(prod(E[i,j]^{k} for i in 1..n, j in i+1..n))")
    plural = _factor_by_factor(factors[::-1] if name == "S" else factors)
    return Workload(f"W4-{name}", f"{n},{k}", n, run, inputs, plural)


def module(*weight: int) -> Workload:
    def run(U: Any) -> str:
        V = U.module(weight)
        for i in range(1, U.n):
            V.matrix(U.e[i]), V.matrix(U.f[i]), V.matrix(U.K[i])
        return f"dimension {V.dim}"

    labels = [a - b for a, b in pairwise(weight)]
    gap = (
        f"V := HighestWeightModule(U, {labels});; B := Basis(V);;"
        "m := List(Concatenation(e, f), x -> List(B, v -> x^v));;"
    )
    return Workload("W5", ",".join(map(str, weight)), len(weight), run, gap=gap)


def one_product(n: int) -> Workload:
    inputs = {"x": f"E[1,{n}]", "y": f"Eprime[{n},1]"}
    plural, gap = "ideal result = reduce(x*y, inverses);", "p := e[1]*f[1];;"
    run = _value(f"E[1,{n}]*Eprime[{n},1]")
    return Workload("W6", f"{n}", n, run, inputs, plural if n < 20 else None, gap if n < 20 else None)


def cube_of_a(n: int, is_traced: bool) -> Workload:
    indices = range(1, n + 1)
    inputs = {f"a{i}{j}": f"A[{i},{j}]" for i in indices for j in indices}

    def entry(left: str, i: int, j: int) -> str:
        return "reduce(" + " + ".join(f"{left}{i}{k}*a{k}{j}" for k in indices) + ", inverses)"

    square = "".join(f"poly b{i}{j} = {entry('a', i, j)};\n" for i in indices for j in indices)
    if is_traced:
        inputs |= {f"w{i}": f"q^(-2*rho({i}))" for i in indices}
        trace = " + ".join(f"w{i}*{entry('b', i, i)}" for i in indices)
        return Workload("C3", f"{n}", n, _value("C[3]"), inputs, f"{square}ideal result = {trace};")
    cube = ", ".join(entry("b", i, j) for i in indices for j in indices)

    def run(U: Any) -> Any:
        return [x for row in (U.A**3).rows() for x in row]

    return Workload("A3", f"{n}", n, run, inputs, f"{square}ideal result = {cube};")


def without_gap(workload: Workload) -> Workload:
    """A size that QuaGroup does not finish in a minute."""
    return replace(workload, gap=None)


def growth(workload: Workload) -> Workload:
    """A larger size, for qalgebra alone."""
    return replace(workload, family=f"growth-{workload.family}", plural=None, gap=None)


def unrelated(count: int) -> Workload:
    def run(U: Any) -> str:
        chance, indices = random.Random(0), range(1, U.n + 1)
        for _ in range(count):
            math.prod(U.E[chance.choice(indices), chance.choice(indices)] for _ in range(6))
        return f"{count:,} products"

    return Workload("unrelated", f"{count}", 8, run)


def _described(verdicts: list[Any]) -> str:
    if not all(verdicts):
        raise SystemExit(f"not all were proved: {verdicts}")
    count = sum(verdict.instances for verdict in verdicts)
    return f"{count:,} instance{'s' * (count > 1)}"


def laws(n: int) -> Workload:
    return Workload("laws", f"{n}", n, lambda U: _described(list(verify(*LAWS, n=n))))


def yang_baxter(n: int, height: int) -> Workload:
    text = "legs(R, 1, 2)*legs(R, 1, 3)*legs(R, 2, 3) == legs(R, 2, 3)*legs(R, 1, 3)*legs(R, 1, 2)"
    return Workload("Yang-Baxter", f"{n},{height}", n, lambda U: _described([prove(text, n, height=height)]))


WORKLOADS = {
    workload.name: workload
    for workload in [
        opposite_powers(10),
        *(without_gap(opposite_powers(k)) for k in (20, 40)),
        *(power_of_sum(n, k) for n, k in [(3, 8), (4, 6)]),
        *(without_gap(power_of_sum(n, k)) for n, k in [(3, 10), (4, 8), (5, 6)]),
        *(upper_times_lower(n, k) for n, k in [(3, 3), (3, 4), (4, 1), (4, 2)]),
        image_of_upper("Delta", 4, 2),
        image_of_upper("S", 4, 2),
        module(8, 4, 0),
        module(5, 3, 2, 0),
        *map(one_product, (12, 50)),
        *(cube_of_a(n, is_traced) for is_traced in (False, True) for n in (3, 4)),
        laws(10),
        yang_baxter(3, 5),
        growth(power_of_sum(4, 9)),
        growth(upper_times_lower(3, 5)),
        *map(unrelated, (3000, 30000, 100000)),
    ]
}
