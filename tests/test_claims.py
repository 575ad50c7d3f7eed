"""The shipped claims come out as their files say, and a near miss of each line is refuted."""

from dataclasses import replace

import pytest
from changed_rules import with_rules_changed

from qalgebra import gl, prove, verify
from qalgebra.proofs.claims import paper_claims
from qalgebra.proofs.prover import Prover
from qalgebra.syntax import tree

CLAIMS = paper_claims()
WITH_IDENTITIES = [
    name for name, claim in CLAIMS.items() if any(isinstance(a.body, tree.Equation) for a in claim.assertions)
]


@pytest.mark.parametrize("name", CLAIMS)
def test_claim(name):
    (verdict,) = verify(name)
    assert verdict.status == "proved", verdict
    assert verdict.as_expected, verdict.printed
    assert verdict.printed is None or verdict.printed.status == "refuted"
    assert set(CLAIMS[name].requires) <= set(CLAIMS)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_one_rank_alone_has_no_surprise(n):
    assert verify(n=n)


def near_misses(equation):
    """The right side with its sign changed, and with one more power of q."""
    if equation.sign == "!=":
        return [replace(equation, right=equation.left)]
    assert equation.right != tree.Number(0), "state the claim with two sides, so that it has a near miss"
    wrong_sides = [tree.Negation(equation.right), tree.Product((tree.Name("q"), equation.right))]
    return [replace(equation, right=side) for side in wrong_sides]


@pytest.mark.parametrize("name", WITH_IDENTITIES)
def test_near_misses_are_refuted(name):
    claim, prover = CLAIMS[name], Prover(allow_empty=True, height=2)
    ordinary = [gl(n) for n in claim.ranks or (2, 3, 4)]
    graded = [gl(parity=parity) for parity in ("01", "010", "0011")]
    for assertion in (*claim.assertions, *claim.graded):
        algebras = ordinary if assertion in claim.assertions else graded
        for wrong in near_misses(assertion.body) if isinstance(assertion.body, tree.Equation) else ():
            changed = replace(claim, assertions=[replace(assertion, body=wrong)], printed=[], graded=[])
            assert prover.decide(changed, algebras).status == "refuted", assertion.text


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("Delta", "e[i] ⊗ q^(-h[i]/2)", "e[i] ⊗ q^(h[i]/2)"),
        ("DeltaT", "f[i] ⊗ q^(h[i]/2)", "f[i] ⊗ q^h[i]"),
        ("S", "-e[i]/step[i]", "e[i]/step[i]"),
        ("Sinv", "-e[i]*step[i]", "-e[i]*q*step[i]"),
        ("eps", "1..n-1: e[i] -> 0", "1..n-1: e[i] -> 1"),
        ("star", "e[i] -> f[i]\n", "e[i] -> -f[i]\n"),
        ("pi", "e[i] -> unit[i,i+1]", "e[i] -> q*unit[i,i+1]"),
        ("pibar", "*unit[i+1,i]\n", "*q*unit[i+1,i]\n"),
        ("pidual", "unit[i,i+1]*step[i]", "unit[i,i+1]"),
        ("principal", "e[i] -> -e[i]\n", "e[i] -> e[i]\n"),
    ],
)
def test_a_wrong_map_breaks_a_relation(name, old, new):
    assert (
        prove(f"check respects-relations {name}", algebra=with_rules_changed(old, new, 3)).status == "refuted"
    )


def test_a_wrong_l_operator_still_partitions_but_does_not_intertwine():
    algebra = with_rules_changed("q^(rho(j) - rho(i))*Etilde", "q^(rho(i) - rho(j))*Etilde", 3)
    statuses = [
        Prover().decide(CLAIMS[name], [algebra]).status for name in ("a-partitions", "l-operators-intertwine")
    ]
    assert statuses == ["proved", "refuted"]
