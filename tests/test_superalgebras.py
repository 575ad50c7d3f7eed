import json
from itertools import product

import pytest
from commands import run

from qalgebra import AlgebraError, check_rules, gl, prove, q, symbols, tensor, verify
from qalgebra.proofs.claims import paper_claims

LAMBDA = q - 1 / q


@pytest.mark.parametrize("parity", ["01", "001", "010", "0011"])
def test_every_claim_is_proved_or_says_why_it_has_no_graded_form(parity):
    for verdict in verify(parity=parity):
        claim = paper_claims()[verdict.id]
        if claim.ungraded:
            assert (verdict.status, verdict.reason) == ("not-applicable", claim.ungraded)
        elif verdict.status == "not-applicable":
            assert len(parity) == 2, verdict.id
        else:
            assert (verdict.status, verdict.scope.parities) == ("proved", (parity,)), verdict.id


def test_names_of_one_algebra():
    assert gl(2, 1) is gl(parity="001") is gl(parity=(0, 0, 1))
    assert (repr(gl(0, 2)), repr(gl(parity="010"))) == ("gl(0, 2)", 'gl(parity="010")')


def test_signs():
    U = gl(1, 1)
    e, f = U.e[1], U.f[1]
    assert (e.parity(), (e * f).parity(), e**2) == (1, 0, 0)
    assert tensor(1, e) * tensor(f, 1) == -tensor(f, e) == tensor(e, f).flip()
    assert (e * f).antipode() == -f.antipode() * e.antipode()
    with pytest.raises(AlgebraError, match="both even and odd"):
        (1 + e).parity()


def test_a_scope_names_parity_sequences():
    outcome = run("prove", "for i in 1..n-1: e[i]^2 == 0", "--parity", "01,010,001", "--json")
    (claim,) = json.loads(outcome.out)["claims"]
    assert (outcome.status, claim["counterexample"]["parity"], claim["scope"]["parities"]) == (
        1,
        "001",
        ["001"],
    )
    assert str(prove("e[2]^2 == 0", parity=["01", "010"]).scope) == "parity 010; parity 01 left out"


@pytest.mark.parametrize(
    "arguments",
    [
        ("normal", "star(e[1])", "--parity", "01"),
        ("normal", "T[1](e[1])", "--parity", "001"),
        ("module", "1,0,0", "--parity", "001"),
        ("wigner", "1,0,0", "--parity", "001"),
    ],
)
def test_what_is_not_fixed_for_a_superalgebra_is_refused(arguments):
    outcome = run(*arguments)
    assert outcome.status == 2
    assert "superalgebra" in outcome.err or "odd index" in outcome.err


@pytest.mark.parametrize("arguments", [("--parity", "012"), ("--parity", ""), ("--parity", "01", "--n", "2")])
def test_bad_parities(arguments):
    assert run("normal", "1", *arguments).status == 2


KAC = [
    ((1, 1), (2, -1)),
    ((2, 1), (2, 0, 1)),
    ((1, 2), (0, 1, -1)),
    ((2, 2), (1, 0, 2, 1)),
    ((3, 1), (1, 1, 0, 0)),
]


@pytest.mark.parametrize(("sizes", "weight"), KAC)
def test_kac_modules_respect_the_relations_and_have_the_predicted_casimirs(sizes, weight):
    U = gl(*sizes)
    V = U.kac_module(weight)
    assert not any(image for _, image in V._action.relation_images())
    assert V.qdim == 0
    for casimir in (U.casimir(1), U.casimir(2, tilde=True)):
        assert V.matrix(casimir) == U.eigenvalue(casimir, weight)


@pytest.mark.parametrize(
    ("algebra", "weight"), [(gl(2, 1), (0, 1, 0)), (gl(parity="010"), (0, 0, 0)), (gl(2), (1, 0))]
)
def test_bad_kac_modules(algebra, weight):
    with pytest.raises(AlgebraError):
        algebra.kac_module(weight)


@pytest.mark.parametrize("parity", ["01", "010", "1001"])
def test_products_of_the_vector_module_and_its_dual_respect_the_relations(parity):
    V = gl(parity=parity).vector_module()
    assert not any(image for _, image in V.tensor(V.dual())._action.relation_images())


@pytest.mark.parametrize("parity", ["".join(digits) for digits in product("01", repeat=3)])
def test_the_first_casimir_for_a_symbolic_weight(parity):
    U, weight = gl(parity=parity), symbols("a b c")
    terms = (
        U.sign(i) * q ** (-2 * U.rho(i)) * (1 - q ** (-2 * U.sign(i) * x)) for i, x in enumerate(weight, 1)
    )
    assert U.eigenvalue(U.casimir(1), weight) == sum(terms) / LAMBDA


def test_coinciding_roots_give_a_jordan_block():
    U = gl(1, 1)
    A = U.vector_module().matrix(U.A)
    assert A
    assert not A @ A


def test_a_wrong_root_is_refuted():
    wrong = "prod(A - (1 - q^(-2*sign(r)*Lambda[r]))/(q - 1/q) for r in 1..n)"
    identity = f"check on-highest-weight-modules: {wrong} == 0"
    assert prove(identity, parity="001").status == "refuted"


@pytest.mark.parametrize(
    ("identity", "status"),
    [
        ("A[1,2]*A[2,1] == A[2,1]*A[1,2]", "refuted"),
        ("A*C[1] == C[1]*A", "proved"),
        ("Abar == characteristic(pi)", "proved"),
    ],
)
def test_names_keep_their_meaning_on_modules(identity, status):
    assert prove(f"check on-highest-weight-modules: {identity}", parity="001").status == status


@pytest.mark.parametrize(
    "parity",
    [*("".join(digits) for n in range(1, 5) for digits in product("01", repeat=n)), "00111", "01010"],
)
def test_the_rules_are_certified(parity):
    assert check_rules("gl", parity=parity, seconds=None)
