"""LaTeX, other bases, SymPy and notebooks."""

import json
import random
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
import sympy
from commands import run
from notebooks import outputs
from samples import random_expression
from sympy.physics.quantum import Commutator, TensorProduct
from tex import compile_tex

from qalgebra import AlgebraError, gl, q, qfact, symbols, written

U = gl(3)
SYMBOLS = "a z alpha x_1 long_name"
TEXTS = [
    *(
        "0",
        "-2/3",
        "1 ⊗ 1",
        "q^(a/2)*z^-2*alpha*x_1*long_name*e[1]",
        "(q + 1)^40/(q + 2)^30",
        "E[1,1]^2*K[2]",
    ),
    *(
        "e[1]^2*f[1]^2",
        "qbinom(6,3)*e[1] + qfact(4)/qint(5)",
        "Delta(E[1,3]^2)",
        "(q + 1)^30*e[1] ⊗ f[1] + 1",
    ),
    *("C[2]", "Atilde", "matrix(qint(i + j)*Delta(e[1]) for i, j in 1..2)", "Delta(Delta(f[1]), leg=1)"),
]


@pytest.fixture(scope="module")
def values():
    chance = random.Random(3)
    made = [U(text, SYMBOLS) for text in TEXTS]
    for algebra in (U, gl(parity="010")):
        made += [algebra(random_expression(chance, 3)) for _ in range(8)]
    return [*made, gl(12)("E[1,2]*E[11,12]*K[1]"), gl(2, 1)("Delta(E[1,3]*E[3,2])")]


def test_latex_parses_back(values):
    for x in values:
        assert x.algebra(x.latex(), SYMBOLS) == x == x.algebra(x.latex(width=None), SYMBOLS)
        assert x.algebra(x.latex(width=1), SYMBOLS) == x


def test_latex_compiles(values, tmp_path):
    formulas = [
        x.latex() for x in (*values, U, gl(parity="010"), qfact(30) + 1, written(U("E13^2"), "Eprime"))
    ]
    formulas += [x._repr_latex_().strip("$") for x in values]
    body = "\n".join(rf"\[{formula}\]" for formula in formulas)
    compile_tex(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}", tmp_path
    )


def test_latex_reads_like_a_paper():
    assert U("(q + 1/q)*e1").latex() == "[2]_q E_{12}"
    assert (2 * q * qfact(3)).latex() == "2 q [2]_q [3]_q"
    assert U("3q e1 + 3q e2").latex() == "3 q (E_{12} + E_{23})"
    assert "{cc|c}" in U.A.latex() and r"\hline" in U.A.latex() and "|" not in U.A.latex(partition=0)
    lines = U.C[2].latex().splitlines()
    assert len(lines) > 20 and max(map(len, lines)) < 200


@pytest.mark.parametrize("raising", ["left", "right"])
@pytest.mark.parametrize(("basis", "letters"), [("E", "E"), ("Eprime", "Eprime"), ("chevalley", "e f")])
def test_other_bases(values, basis, letters, raising):
    for x in values[-18:]:
        shown = written(x, basis, raising)
        assert x.algebra(str(shown)) == x == x.algebra(shown.latex())
        roots = re.findall(r"(\w+)\[(\d+)(?:,(?!\2\])(\d+))?\]", str(shown))
        assert {name for name, _, _ in roots} <= {*letters.split(), "K"}


def test_other_bases_by_hand():
    assert str(written(U("e2 e1"), "chevalley")) == "e[2]*e[1]"
    assert str(written(U("Eprime[3,1]*Eprime[1,3]"), "Eprime")) == "Eprime[3,1]*Eprime[1,3]"
    assert str(written(U("f1 e1"), "chevalley", "left")) == "e[1]*f[1] - (K[1] - K[1]^-1)/(q - q^-1)"
    assert U(written(U.A, "Eprime", "left").latex()) == U.A
    assert (
        run("normal", "e2 e1", "--n", 3, "--basis", "chevalley", "--format", "latex").out == "e_{2} e_{1}\n"
    )
    assert run("normal", "e1", "--n", 3, "--basis", "other").status == 2


def test_sympy_round_trip(values):
    for x in values:
        assert x.algebra.from_sympy(x.to_sympy()) == x


def test_sympy_keeps_the_order():
    factors = [U("e1"), U("K1^(-1/2)"), U("f1 + z", "z")]
    product = sympy.expand(sympy.Mul(*(x.to_sympy() for x in factors)))
    assert U.from_sympy(product) == factors[0] * factors[1] * factors[2]
    e, f = sympy.symbols("e1 f_1", commutative=False)
    assert U.from_sympy(Commutator(e, f) * sympy.sqrt(sympy.Symbol("q"))) == U("q^(1/2) [h1]_q")
    assert U.from_sympy(TensorProduct(e, f)) == U("e1 ⊗ f1")
    assert (q ** symbols("a") / 2).to_sympy() == sympy.Symbol("q") ** sympy.Symbol("a") / 2
    printed = run("normal", "f1 e1", "--n", 3, "--format", "sympy").out
    assert printed.strip() == sympy.srepr(U("f1 e1").to_sympy())


@pytest.mark.parametrize(
    "expression", [sympy.Symbol("e1"), sympy.Float(0.5), sympy.sin(1), sympy.I, sympy.sqrt(2), "e1", None]
)
def test_sympy_refusals(expression):
    with pytest.raises(AlgebraError):
        U.from_sympy(expression)


@pytest.mark.parametrize("two", [sympy.Integer(2), Fraction(2), numpy.int64(2), numpy.uint8(2)], ids=repr)
def test_foreign_numbers(two):
    for x in (q, U.e[1], U.A):
        assert two * x == x * two == x + x and x**two == x * x and (x - two) + 2 == x == -(two - x) + 2
        assert x / two * 2 == x
    assert q ** sympy.Rational(1, 2) == q ** (1 / 2)


@pytest.mark.parametrize("half", [0.5, numpy.float32(0.5), sympy.Float(0.5), Decimal("0.5")], ids=repr)
def test_floats_are_refused_with_advice(half):
    for x in (q, U.e[1], U.A):
        with pytest.raises(AlgebraError, match="Fraction"):
            half * x


def test_notebooks_show_mathematics_and_summarise():
    for x in (q, U, U.e[1], U.A, U("e1 ⊗ 1"), written(U.A, "chevalley"), U.R(height=1)):
        assert re.fullmatch(r"\$.+\$", x._repr_latex_(), re.DOTALL)
    huge = U("sum(K1^k e1 for k in 1..3000)")
    assert "3,000 terms" in huge._repr_latex_()
    for x in (huge, (q + 1) ** 3000, U("10^50000"), gl(30).A):
        assert len(x._repr_latex_()) < 3000


def test_the_tutorial_notebook_runs_and_shows_what_it_stores(tmp_path, monkeypatch):
    notebook = json.loads((Path(__file__).parents[1] / "docs" / "tutorial.ipynb").read_text("utf-8"))
    monkeypatch.chdir(tmp_path)
    names = {}
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert len(cells) > 10
    for cell in cells:
        assert outputs("".join(cell["source"]), names, cell["execution_count"]) == cell["outputs"]
