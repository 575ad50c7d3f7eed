"""Maps that users give on generators."""

import random

import pytest
from commands import run
from rule_texts import CLIFFORD, NOT_CONFLUENT, algebra_of
from samples import random_expression

from qalgebra import QalgebraError, gl, load_algebra, morphism, q, symbols, tensor

OSCILLATORS = """
for i in 1..n: E[i,i] -> N[i]
for i in 1..n-1: e[i] -> ad[i]*a[i+1]
for i in 1..n-1: f[i] -> ad[i+1]*a[i]
"""
PLANE = load_algebra("quantum-plane")


@pytest.mark.parametrize("n", [2, 3])
def test_gl_is_realised_by_oscillators(n):
    U, chance = gl(n), random.Random(n)
    realised = morphism(U, OSCILLATORS, into=load_algebra("oscillator", n))
    for _ in range(5):
        x, y = (U(random_expression(chance, n, 2)) for _ in "xy")
        assert realised(x * y) == realised(x) * realised(y) != 0


def test_an_antihomomorphism_and_a_map_into_tensors():
    U = gl(3)
    generators = [*(U.E[i, i] for i in (1, 2, 3)), U.e[1], U.e[2], U.f[1], U.f[2]]
    x = U("E[1,3]*Eprime[3,1]*K[1] + e[2]")
    assert morphism(U, {g: g.antipode() for g in generators}, anti=True)(x) == x.antipode()
    assert morphism(U, {g: g.coproduct().coproduct(1) for g in generators})(x) == x.coproduct().coproduct(2)
    with pytest.raises(QalgebraError, match="does not respect the weight of"):
        morphism(U, {g: g.antipode() for g in generators})


def test_maps_into_scalars_and_matrices():
    z = symbols("z")
    assert morphism(PLANE, {"x": z, "y": 0})(PLANE("x^2 + y + 3")) == z**2 + 3
    x, y = PLANE.matrix([[q**2, 0], [0, 1]]), PLANE.matrix([[0, 0], [1, 0]])
    assert morphism(PLANE, {"x": x, "y": y})(PLANE("y*x")) == y * x
    with pytest.raises(QalgebraError, match=r"the relation plane.* in the entry \[1,2\]"):
        morphism(PLANE, {"x": x, "y": y.transpose()})


def test_a_scalar_image_takes_the_legs_of_the_others():
    free = algebra_of("generator x, y")
    image = morphism(free, {"x": free(2), "y": tensor(free.y, free.y)})(free.x)
    assert (image, image.legs) == (2, 2)


def test_an_odd_inverse_keeps_its_sign_under_an_antihomomorphism():
    algebra = algebra_of("generator g; parity 1; invertible")
    reverse, g = morphism(algebra, {"g": "g"}, anti=True), algebra.g
    assert reverse(g**2) == -(g**2)
    assert reverse(g**-1) * reverse(g) == -reverse(g * g**-1)


@pytest.mark.parametrize(
    ("source", "images", "phrase"),
    [
        (PLANE, {"x": "y", "y": "x"}, "does not respect the relation plane"),
        (PLANE, {"x": "x"}, "no image for y"),
        (PLANE, {"x": "x", "y": "y", PLANE.x: "x"}, "no image yet"),
        (PLANE, {"x*y": "x"}, "expected a generator"),
        (PLANE, {"x": PLANE.x, "y": gl(2).e[1]}, "different algebras"),
        (PLANE, {"x": PLANE.x, "y": tensor(PLANE.y, 1)}, "same number of legs"),
        (PLANE, {"x": None, "y": 0}, "an image must be"),
        (PLANE, {"x": 0.5, "y": 0}, "not exact"),
        (PLANE, ["x", "y"], "a dictionary"),
        (PLANE, "x -> x\ny == y", "line 2, column 1"),
        (gl(3), {"E[1,3]": 0}, "no definition"),
        (algebra_of("generator g; invertible"), {"g": "g + 1"}, "image of g"),
        (algebra_of("generator x; parity 1"), {"x": "x^2"}, "parity of x"),
        (algebra_of(CLIFFORD), {"x": "x", "y": "-y"}, "the relation yx"),
        (algebra_of(NOT_CONFLUENT), {"x": "x", "y": "x"}, "cannot be shown"),
        (algebra_of("generator x; relation a: x^3 == 0; rule a: x^2 -> 0"), {"x": "x"}, "cannot be checked"),
    ],
)
def test_bad_images_are_refused(source, images, phrase):
    with pytest.raises(QalgebraError, match=phrase):
        morphism(source, images)


def test_maps_on_the_command_line(tmp_path):
    images = tmp_path / "images"
    images.write_text(OSCILLATORS)
    assert run("rules", "map", images, "e[1]^2", "--n", 2, "--into", "oscillator") == (
        0,
        "ad[1]^2*a[2]^2\n",
        "",
    )
    images.write_text(OSCILLATORS.replace("-> ad[i]*", "-> q*ad[i]*"))
    outcome = run("rules", "map", images, "--n", 2, "--into", "oscillator")
    assert outcome.status == 1
    assert "the relation e-f (i = 1, j = 1)" in outcome.out
    images.write_text("for i in 1..n: E[i,i] -> E[i+1,i+1]\ne1 -> e2\nf1 -> f2")
    assert run("rules", "map", images, "--n", 2, "--into-n", 3).out == "a homomorphism from gl(2) to gl(3)\n"
    assert run("rules", "map", images, "--n", 2).status == 2
