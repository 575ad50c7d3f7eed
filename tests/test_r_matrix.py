"""R as a series: its precision, its matrices, and wrong products that must not pass."""

import pickle
import random

import pytest
from changed_rules import with_rules_changed
from oracle import ROOT_Q, Dual, P, Product, Vector, apply, combined

from qalgebra import AlgebraError, gl, prove, q, symbols, tensor
from qalgebra.proofs.claims import paper_claims
from qalgebra.proofs.prover import Prover

EXPRESSIONS = [
    "r",
    "r^-1",
    "flip(r)^-1",
    "r*Delta(f[1])",
    "Delta(e[1]^2)*r*Delta(f[1]*e[n-1])",
    "(e[1]^2 ⊗ f[1])*r*(e[1] ⊗ f[1]^2)",
    "flip(r)*r",
    "r*flip(r)*Delta(f[1])",
    "1 - r*r",
    "Delta(r, leg=1)*legs(r, 1, 2)",
    "DeltaT(r, leg=2)*(f[1] ⊗ f[1] ⊗ e[1])",
    "S(r*(e[1] ⊗ 1), leg=1)",
    "Sinv(r*(1 ⊗ f[1]), leg=2)",
    "legs(r, 1, 3)*legs(r, 2, 3)",
    "mul(r)*f[1]",
    "Delta(mul(r))",
]


@pytest.mark.parametrize("parity", ["00", "000", "001"])
@pytest.mark.parametrize("text", EXPRESSIONS)
def test_what_is_exact_at_one_height_stands_at_a_greater_one(text, parity):
    U, height = gl(parity=parity), 3 if len(parity) == 2 else 2
    low, high = (U(text.replace("r", f"R(height={h})")) for h in (height, height + 2))
    assert low.agrees_with(high)
    assert not low.agrees_with(q * high)


def test_the_precision_drops_where_a_factor_can_lower_the_height():
    U = gl(2)
    product = U.R(height=3) * U.f[1].coproduct()
    assert (product.height, product.leg_heights) == (2, (3, 2))
    assert str(product).endswith("+ O(lower height > 3 on leg 1 and upper height > 2 on leg 2)")
    assert (U.f[1].coproduct() * U.R(height=3)).height == 3
    assert prove("R(height=3)*Delta(f[1]) == DeltaT(f[1])*R(height=3)", n=2, height=6).scope.height == 2


def test_infinite_sums_refuse_what_they_cannot_decide():
    U = gl(2)
    R = U.R(height=2)
    for attempt in (lambda: R == R, lambda: R != 0, lambda: bool(R), lambda: U.f[1] == R):
        with pytest.raises(AlgebraError, match="prove"):
            attempt()
    for text in (
        "(1 + R)^-1",
        "R + e[1]",
        "R*A",
        "R(height=-1)",
        "pi(legs(R, 2, 3), leg=1)",
        "embed(R, 1)",
        "q^R",
    ):
        with pytest.raises(AlgebraError):
            U(text)
    assert (U.u.height, U.utilde(height=2).height) == (None, 2)


def test_scopes_are_honest():
    assert prove("R == R(height=2)", n=2, height=5).scope.height == 2
    assert prove("R*(f[1]^5 ⊗ e[1]^5) == 0", n=2).status == "refuted"
    # R·S(R) is 1 in height 0, so the fifth power of what is left starts in height 5.
    late = "(R*S(S(S(R, leg=1), leg=1), leg=1) - 1)^5 == 0"
    assert prove(late, n=2).scope.height == 4
    assert prove(late, n=2, height=5).status == "refuted"
    assert prove("R == R + e[1]^9 ⊗ 1", n=2).status == "refuted"
    assert prove(late.replace("==", "!="), n=2).status == "undecided"
    assert prove("R != flip(R)", n=2)
    on_modules = prove("v*e[1] == e[1]*v", n=2).scope
    assert (on_modules.height, on_modules.modules[:2]) == (None, ("V", "Vbar"))
    assert prove("u*e[1] == e[1]*u", n=2).counterexample.module == "V"
    assert prove("u != u", n=2).status == "undecided"
    assert prove("eps(R, leg=1) == 1", n=2).scope.height is None


@pytest.mark.parametrize("parity", ["00", "000", "010"])
def test_r_intertwines_on_modules_built_without_rewriting(parity):
    U, vector = gl(parity=parity), Vector(tuple(map(int, parity)))
    module = Product(Product(vector, Dual(vector)), Product(vector, vector))
    matrix = U("on(R, tensor_module(pi, pidual), tensor_module(pi, pi))")
    states = module.states()

    def residue(scalar):
        top, bottom = (
            sum(c * pow(ROOT_Q, e[0][1] if e else 0, P) for e, c in p.items()) for p in scalar.plain()
        )
        return top * pow(bottom, -1, P)

    def r_on(state):
        return {
            row: residue(matrix[i, states.index(state) + 1].as_scalar()) for i, row in enumerate(states, 1)
        }

    for x in ("E[1,2]", f"E[{U.n},{U.n - 1}]"):
        opposite = str(U(x).coproduct(opposite=True))
        for state in random.Random(parity).sample(states, 8):
            left = combined(*((c, r_on(moved)) for moved, c in apply(x, module, state).items()))
            right = combined(*((c, apply(opposite, module, moved)) for moved, c in r_on(state).items() if c))
            assert left == right


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("root_pair[i,j] = Eprime[j,i]", "root_pair[i,j] = E[j,i]"),
        ("qq[i]^(t*k*(k - 1)/2)", "qq[i]^(-t*k*(k - 1)/2)"),
    ],
)
def test_wrong_products_pass_the_l_operators_and_fail_the_rest(old, new):
    algebra, claims = with_rules_changed(old, new, 3), paper_claims()
    assert prove("pi(R, leg=1) == L", algebra=algebra)
    for name in ("r-axioms", "r-by-recursion"):
        assert Prover(height=2).decide(claims[name], [algebra]).status == "refuted"


def test_a_product_with_no_invariant_is_refuted():
    assert prove("check one-invariant pi pi", n=3).status == "refuted"


def test_r_and_v_on_other_modules():
    U = gl(3)
    V = U.module((2, 1, 0))
    assert V.matrix(U.v) == q**-9
    assert V.matrix(U.R * U.e[1].coproduct()) == V.matrix(U.R) @ V.matrix(U.e[1].coproduct())
    W = gl(2).module((2, 0))
    M = gl(2).characteristic(W)
    assert M.size == 3
    assert gl(2).is_central(gl(2).qtrace(M**2, W))


def test_series_survive_pickling():
    U = gl(2)
    for x in (U.R, U.R(height=2) * tensor(U.e[1], 1), U.vtilde.coproduct()):
        assert str(pickle.loads(pickle.dumps(x))) == str(x)


def test_the_centre():
    U, weight = gl(3), symbols("a b c")
    assert U.is_central(U.casimir(2) * U.casimir(1, tilde=True))
    assert not U.is_central(U.A[3, 3])
    assert not U.is_central(U.K[1])
    roots = [q ** (-2 * (entry + 3 - r)) for r, entry in enumerate(weight, 1)]
    assert U.eigenvalue(U.sigma[1], weight) == sum(roots)
    assert U.module((3, 1, -1)).matrix(U.casimir(3)) == U.eigenvalue(U.casimir(3), (3, 1, -1))
    for attempt in (
        lambda: U.eigenvalue(U.K[1], weight),
        lambda: U.harish_chandra(U.e[1]),
        lambda: gl(1, 1).qdet,
    ):
        with pytest.raises(AlgebraError):
            attempt()


def test_the_tensor_operator_test_names_what_fails():
    U, row = gl(3), [gl(3).Atilde[3, i] for i in (1, 2)]
    assert U.is_tensor_operator(row, gl(2).pi)
    failure = U.is_tensor_operator([row[0], q * row[1]], gl(2).pi)
    assert (bool(failure), failure.generator, failure.component) == (False, "e[1]", 2)
    assert failure.difference == (q - 1) * row[0]
    with pytest.raises(AlgebraError, match="3 elements"):
        U.is_tensor_operator(row, U.pi)


def test_q_traces_over_built_modules_are_central():
    assert prove("comm(qtrace(characteristic(dual(pi)), dual(pi)), e[1]) == 0", n=2)
