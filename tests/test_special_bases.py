"""PBW bases of reduced words, the integral form, canonical bases and crystals."""

import pickle
import random
from collections import Counter
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pytest

from qalgebra import LimitError, QalgebraError, gl, q, qbinom, qfact
from qalgebra.scalars.substitution import laurent_coefficients

U = gl(3)
WORDS = [(1, 2, 1), (2, 1, 2), (1, 2, 3, 1, 2, 1), (1, 2, 1, 3, 2, 1), (2, 1, 3, 2, 1, 3), (3, 1, 2, 3, 1, 2)]


@pytest.mark.parametrize("word", WORDS, ids=str)
def test_pbw_bases(word):
    V = gl(max(word) + 1)
    basis = V.pbw_basis(word)
    for k, (i, j) in enumerate(basis.roots, 1):
        assert basis.E[k] == V.compose(V, *(V.T[i] for i in word[: k - 1]))(V.e[word[k - 1]])
        assert basis.E[k].weight() == V.E[i, j].weight() == tuple(-w for w in basis.F[k].weight())
    x = V("E[1,n]*e[1]*E[1,1]*E[n,1]*f[2]^2*q^(E[2,2]/2) + 3")
    assert basis.expand(x).element() == x == V(str(basis.expand(x)))
    index = ((1, 0, 2, 0, 1, 0)[: len(word)], ((1, -3),) * V.n, (0, 2, 1, 1, 0, 0)[: len(word)])
    assert dict(basis.expand(basis.monomial(*index))) == {index: 1}


@pytest.mark.parametrize("word", WORDS[:2] + WORDS[4:5], ids=str)
def test_products_of_the_integral_generators_have_integral_coefficients(word):
    V, choose = gl(max(word) + 1), random.Random(1).choice
    factors = ["divided(e[1], 2)", "divided(f[1], 3)", "divided(E[3,1], 2)", "e[n-1]", "K[2]^-2"]
    factors += ["qbinom(E[1,1] - 1, 2)", "qbinom(h[2] + 3, 1)", "q^E[n,n]"]
    for _ in range(5):
        x = V("*".join(choose(factors) for _ in range(3)))
        expansion = V.lusztig_basis(word).expand(x)
        assert expansion.element() == x == V(str(expansion))
        assert all(laurent_coefficients(c) for c in expansion.values())
        assert V.is_integral(V.T[1](x)) and not V.is_integral(x / 2)


def test_an_expansion_pickles_and_typesets():
    expansion = U.lusztig_basis((2, 1, 2)).expand("divided(e[1], 2)")
    assert pickle.loads(pickle.dumps(expansion)).element() == expansion.element()
    assert expansion.latex() == "E_{12}^{(2)}"


def test_the_picture_in_the_docs_is_current():
    assert (Path(__file__).parents[1] / "docs" / "crystal.svg").read_text("utf-8") == U.crystal(
        (2, 1, 0)
    ).svg()


def test_kac_s_formula_is_lusztig_s_expansion():
    V = gl(2)
    e, f, h = V.e[1], V.f[1], V.h[1]
    right = sum(V.divided(f, 2 - t) * qbinom(h + 2 * t - 5, t) * V.divided(e, 3 - t) for t in range(3))
    assert V.divided(e, 3) * V.divided(f, 2) == right
    assert V.divided(e, -1) == 0 and V.divided(2, 2) == 4 / qfact(2)
    assert str(V.lusztig_basis().expand("K[1]^-1")) == "K[1] - (q - q^-1)*qbinom(h[1], 1)"


@pytest.mark.parametrize(
    "text", ["E[1,1]", "q^(h[1]/2)", "q^(1/2)", "e[1]/qint(2)", "(K[1] - 1)/(q - 1/q)", "e[1]^2/qint(2)^2"]
)
def test_what_is_not_integral(text):
    assert not U.is_integral(text)


def test_canonical_bases_are_quagroup_s(reference):
    for case in reference("quagroup_canonical.json")["weights"]:
        V = gl(case["n"])
        found = V.canonical_basis(case["weight"])
        assert len(found) == len(case["elements"])
        assert set(found) == {V(element["monomials"]) for element in case["elements"]}


def test_the_canonical_basis_of_gl3_is_made_of_monomials():
    for total, b in product(range(4), repeat=2):
        i, j = (1, 2) if b >= total else (2, 1)
        outer, middle = min(total, b), max(total, b)
        expected = {
            U(f"divided(f[{i}], {a})*divided(f[{j}], {middle})*divided(f[{i}], {outer - a})")
            for a in range(outer + 1)
        }
        assert set(U.canonical_basis((total, b))) == expected


def test_the_canonical_basis_does_not_depend_on_the_word():
    V = gl(4)
    basis = V.canonical_basis((2, 2, 1))
    assert {V.tau(b) for b in basis} == set(basis)
    for b in basis:
        assert V.bar(b) == b
        assert list(V.pbw_basis(WORDS[4]).expand(b).subs(q=0).values()) == [1]


@pytest.mark.parametrize("weight", [(2, 1, 0), (1, 0, -2), (2, 1, 1, 0)], ids=str)
def test_the_tableau_rule_is_kashiwara_s_operator_modulo_q(weight):
    V = gl(len(weight))
    crystal, basis = V.crystal(weight), V.pbw_basis()
    for source, target, i in crystal.graph().edges(data="i"):
        b, lower = crystal.canonical_element(source), crystal.canonical_element(target)
        assert basis.expand(V.kashiwara_f[i](b) - lower).subs(q=0) == {}
        assert basis.expand(V.kashiwara_e[i](lower) - b).subs(q=0) == {}
        assert crystal.e(i, target) == source and crystal.f(i, source) == target


def test_kashiwara_operators():
    x = U("f[2]*f[1]^2 + q*E[3,1] + 1")
    assert U.kashiwara_e[1](U.kashiwara_f[1](x)) == x
    assert U("kashiwara_e[1](Eprime[3,1])") == 0
    assert U("kashiwara_f[1](f[1]*Eprime[3,1])") == U("divided(f[1], 2)*Eprime[3,1]")
    assert U("canonical(0, 1, 0)") == U.Eprime[3, 1] + q * U.f[1] * U.f[2]


@pytest.mark.parametrize("weight", [(0,), (3, 3), (4, 2, 0), (1, 1, -1, -1), (3, 2, 1, 0)], ids=str)
def test_strings_have_the_length_that_the_weight_says(weight):
    crystal = gl(len(weight)).crystal(weight)
    graph = crystal.graph()
    assert len(graph) == crystal.size and networkx.is_weakly_connected(graph)

    def steps(operator, i, vertex):
        return -1 if vertex is None else 1 + steps(operator, i, operator(i, vertex))

    for (vertex, w), i in product(graph.nodes(data="weight"), range(1, len(weight))):
        assert steps(crystal.f, i, vertex) - steps(crystal.e, i, vertex) == w[i - 1] - w[i]
    picture = ElementTree.fromstring(crystal.svg())
    assert (
        sum("marker-end" in part.attrib for part in picture) == len(graph.edges) == crystal.dot().count("->")
    )


def test_crystals_have_quagroup_s_weights(reference):
    for case in reference("quagroup_modules.json")["modules"]:
        graph = gl(case["n"]).crystal(case["partition"]).graph()
        expected = {tuple(w["gl_weight"]): w["multiplicity"] for w in case["weights"]}
        assert Counter(w for _, w in graph.nodes(data="weight")) == expected


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: U.pbw_basis((1, 1, 2)), "not reduced"),
        (lambda: U.pbw_basis((1, 2)), "has 3 letters"),
        (lambda: U.pbw_basis((0, 1, 2)), "outside 1..2"),
        (lambda: U.pbw_basis().E[4], "1..3"),
        (lambda: U.pbw_basis().monomial((1, 2)), "needs 3 entries"),
        (lambda: U.pbw_basis().expand("e[1] ⊗ 1"), "expected an element"),
        (lambda: U.lusztig_basis().expand("E[1,1]"), "only whole powers"),
        (lambda: U.is_integral(U("z*e[1]", symbols="z")), "depends on z"),
        (lambda: U.canonical_basis((1, 1, 0)), "needs 2 entries"),
        (lambda: U.canonical_basis((1, -1)), "negative"),
        (lambda: U("kashiwara_f[1](K[1])"), "only on the lower half"),
        (lambda: U.crystal((0, 1, 0)), "not dominant"),
        (lambda: U.crystal((2, 1, 0)).f(1, ((2, 1, 0), (3, 1), (1,))), "not a Gelfand"),
        (lambda: U.crystal((1, 0, 0)).f(3, ((1, 0, 0), (1, 0), (1,))), "outside 1..2"),
        (lambda: gl(2, 1).canonical_basis((1, 1)), "superalgebra"),
        (lambda: gl(2, 1).is_integral("e[1]"), "superalgebra"),
        (lambda: gl(2, 1).crystal((1, 0, 0)), "superalgebra"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(QalgebraError, match=message):
        action()


def test_what_is_too_large_is_refused():
    for action in (
        lambda: gl(8).canonical_basis((9,) * 7),
        lambda: U.crystal((10**6, 10**3, 0)).graph(),
        lambda: U.is_integral("K[1]^1000000/2"),
        lambda: U("divided(e[1], 10^9)"),
    ):
        with pytest.raises(LimitError):
            action()
