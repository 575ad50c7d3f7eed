"""Modules against QuaGroup's values, and against the canonical basis."""

from collections import Counter
from math import prod

import pytest

from qalgebra import gl


@pytest.fixture
def data(reference):
    return reference("quagroup_modules.json")


def test_dimensions_and_weights(data):
    for case in data["modules"]:
        V = gl(case["n"]).module(case["partition"])
        assert V.dim == case["dimension"]
        assert Counter(V.weights) == {tuple(w["gl_weight"]): w["multiplicity"] for w in case["weights"]}


def test_tensor_products(data):
    for case in data["tensor_products"]:
        U = gl(case["n"])
        product = U.module(case["left_partition"]).tensor(U.module(case["right_partition"]))
        assert product.decompose() == {tuple(s["partition"]): s["multiplicity"] for s in case["summands"]}


def test_braidings(data):
    for case in data["braidings"]:
        U = gl(case["n"])
        braiding = U.module(case["partition"]).braiding()
        spectrum = [(U(one["derived_gl"]).as_scalar(), one["multiplicity"]) for one in case["eigenvalues"]]
        assert not prod(braiding - value for value, _ in spectrum)
        for value, multiplicity in spectrum:
            assert braiding.shape[0] - (braiding - value).rank() == multiplicity


@pytest.mark.parametrize("weight", [(3, 1, 0), (1, 0, 0, -1)], ids=str)
def test_the_crystal_picks_the_canonical_elements_that_survive_in_the_module(weight):
    U = gl(len(weight))
    V, crystal = U.module(weight), U.crystal(weight)
    assert set(crystal.graph()) == set(V.patterns)
    top = V.index(crystal.highest)
    picked = {crystal.canonical_element(vertex) for vertex in V.patterns}
    depths = {tuple(-sum(b.weight()[:k]) for k in range(1, U.n)) for b in picked}
    candidates = [b for depth in depths for b in U.canonical_basis(depth)]
    assert picked == {b for b in candidates if any(V.matrix(b)[row, top] for row in range(V.dim))}
    assert len(candidates) > len(picked) == V.dim
