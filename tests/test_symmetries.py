"""Braid maps, involutions, composition, and the generators of other books."""

from dataclasses import replace
from itertools import pairwise

import pytest

from qalgebra import QalgebraError, gl, prove, q, symbols, tensor
from qalgebra.quantum.symmetries import build, schemas
from qalgebra.syntax import tree

U = gl(3)
a = symbols("a")
SAMPLES = [
    U("q*E[1,3]*K[1]*E[3,2] + E[2,2]/(q + 2)"),
    U("q^(a/2)*Eprime[3,1]*q^(E[1,1]/2) + a*e[2]", symbols="a"),
    U("E[3,1]*E[1,1]*E[1,2]/q^(1/2)"),
]


@pytest.mark.parametrize("name", ["T[1]", "Tinv[2]", "bar", "omega", "diagram", "tau"])
def test_maps_keep_or_reverse_products(name):
    for x, y in pairwise(SAMPLES):
        one = getattr(U, name) if name.isalpha() else getattr(U, name[:-3])[int(name[-2])]
        assert one(x * y) == (one(y) * one(x) if name == "tau" else one(x) * one(y))


@pytest.mark.parametrize("name", schemas())
def test_a_wrong_image_breaks_a_relation(name):
    schema = schemas()[name]
    last = schema.images[-1]
    wrong = replace(last, right=tree.Product((tree.Name("q"), last.right)))
    one = build(U, name, replace(schema, images=[*schema.images[:-1], wrong]), U.scope.child({"i": 1}))
    assert any(image for _, image in one.relation_images())


def test_bar_reaches_every_coefficient():
    assert U.bar(q ** (a / 2) * a / (q + 2)) == q ** (-a / 2) * a / (1 / q + 2)
    assert U("bar(q*K[1] ⊗ E[1,3])") == U("K[1]^-1 ⊗ Eprime[1,3]") / q
    assert U.bar(U.matrix([[q, U.K[1]], [0, 1]])) == U.matrix([[1 / q, U.K[1] ** -1], [0, 1]])
    assert U.bar(U.e[1].coproduct()) == U.e[1].coproduct(opposite=True)
    assert prove("check symmetry-respects-relations bar", algebra=gl(2, 2))


def test_composition_goes_from_right_to_left():
    x = SAMPLES[0]
    assert U.compose(U.T[1], U.S)(x) == U.T[1](U.S(x)) != U.S(U.T[1](x))
    assert U("compose(Delta, compose(T[1], T[2]))(e[1])") == U.e[2].coproduct()
    assert U.compose(U.T[1], U.T[2])(tensor(U.e[1], x), leg=1) == tensor(U.e[2], x)


def test_new_names_give_way_to_a_user_s():
    assert U("T*omega*tau", symbols="T omega tau") == U("tau*omega*T", symbols="T omega tau")
    assert prove("let bar = 2\nlet T[i] = e[i]\nbar*T[1] == 2*e[1]", n=2)


@pytest.mark.parametrize("book", [U.jantzen, U.kassel], ids=repr)
def test_text_in_a_book_s_generators_reads_back(book):
    for x in [*SAMPLES, U(0), U(3), SAMPLES[2].coproduct(), tensor(SAMPLES[0], 1, U.K[2] ** -1)]:
        assert book(book.text(x), symbols="a") == x
    assert book.text(book("F[2]*K[1]^-1*E[1,3]")) == "F[2]*K[1]^-1*E[1,3]"
    assert book.E[1, 3] == book("E[1]*E[2] - E[2]*E[1]/q") == book.T[1](book.E[2])
    assert book.F[1, 3] == book("F[2]*F[1] - q*F[1]*F[2]")
    assert book("bar(q*E[1]*K[2])") == book("E[1]/K[2]/q")


def test_lets_are_read_in_the_book_s_names():
    claim = "let c = F[1]*E[1] + (q*K[1] + K[1]^-1/q)/(q - 1/q)^2\nkassel(c*E[1]) == kassel(E[1]*c)"
    assert prove(claim, n=2)
    assert U("jantzen(E1 F1 - F_1 E_1)") == U.kassel("-(E1 F1 - F1 E1)") == U("qint(h[1])")
    assert not prove("kassel(Delta(E[1])) == kassel(E[1] ⊗ 1 + K[1] ⊗ E[1])", n=2)


@pytest.mark.parametrize(
    ("algebra", "text", "message"),
    [
        (U, "T[3](e[1])", "outside 1..2"),
        (U, "T[1,2](e[1])", "takes 1 index"),
        (U, "T[1](e[1] ⊗ e[2])", "which of the 2 legs"),
        (U, "bar(e[1] ⊗ e[2], leg=1)", "all legs share"),
        (U, "compose(e[1], S)(e[1])", "takes one or more maps"),
        (U, "compose(T, S)(e[1])", "takes one or more maps"),
        (U, "compose(S, Delta)(e[1] ⊗ 1, leg=1)", "number of legs has changed"),
        (U, "compose(comm)(e[1])", "not a map"),
        (U, "jantzen(e[1])", "unknown name e"),
        (U, "jantzen(E[2,1])", "does not exist"),
        (U, "kassel(E[1], 2)", "expected kassel"),
        *[(gl(2, 1), f"{m}(e[1])", "superalgebra") for m in ("T[1]", "Tinv[1]", "omega", "tau", "jantzen")],
    ],
)
def test_refusals(algebra, text, message):
    with pytest.raises(QalgebraError, match=message):
        algebra(text)
