"""The checks on modules refute near misses, and say no more than they have shown."""

import re
from dataclasses import replace

import pytest

from qalgebra import QalgebraError, gl, prove
from qalgebra.modules import measured
from qalgebra.proofs.claims import paper_claims
from qalgebra.proofs.module_checks import MODULE_CHECKS
from qalgebra.proofs.prover import Prover
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_equation
from qalgebra.syntax.text import to_text


def lines_of(claim):
    return [
        line
        for line in claim.assertions
        if getattr(line.body, "name", "") in MODULE_CHECKS and line.body.identity
    ]


CLAIMS = {name: claim for name, claim in paper_claims().items() if lines_of(claim)}


def near_misses(identity):
    if identity.right != tree.Number(0):
        sides = [tree.Negation(identity.right), tree.Product((tree.Name("q"), identity.right))]
        return [replace(identity, right=side) for side in sides]
    # A vanishing sum or product, with its roots changed.
    text, count = re.subn(
        r"\b(a|atilde|abar|gap|gaptilde|exponent)\[[^]]*\]", r"(\g<0> + 1)", to_text(identity)
    )
    assert count
    return [parse_equation(Span.whole(text), "==")]


@pytest.mark.parametrize("name", CLAIMS)
def test_near_misses_are_refuted(name):
    claim, prover = CLAIMS[name], Prover(allow_empty=True)
    for line in lines_of(claim):
        for wrong in near_misses(line.body.identity):
            changed = replace(line, body=replace(line.body, identity=wrong))
            verdict = prover.decide(replace(claim, assertions=[changed], printed=[]), [gl(2), gl(3)])
            assert verdict.status == "refuted", line.text


@pytest.mark.parametrize("kind", ["vector", "pseudo-vector"])
def test_a_wrong_phase_does_not_factorise(kind, monkeypatch):
    right = measured.reduced_wigner
    monkeypatch.setattr(
        measured, "reduced_wigner", lambda *given: right(*given) * (-1 if given[3] == 2 else 1)
    )
    assert prove(f"check wigner-factorises {kind}", n=3).status == "refuted"


def test_the_scope_names_the_modules():
    verdict = prove("check on-modules (1,0,0) (0, 0, -1) (1,0): e[1]^2 == 0", n=range(2, 5))
    assert verdict.scope.modules == ("V(1,0)", "V(1,0,0)", "V(0,0,-1)")
    assert verdict.scope.ranks == (2, 3)
    assert prove("check on-modules (2,0): e[1]^2 == 0", n=2).status == "refuted"


def test_each_vector_of_a_branch_counts():
    assert prove("check on-branches (1,0,0): E[3,3] == 1 - Lambda[1,2]", n=3)
    assert prove("check on-branches (1,0,0): E[1,1] == Lambda[1,2]", n=3).status == "refuted"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("check on-modules: Lambda[1,1] == 0", "row 1 is not fixed"),
        ("check on-branches: entry(e[1], 1, 1, 1) == 1", "row 1 is not fixed"),
        ("check on-modules 1,0,0: 1 == 1", "in brackets"),
        ("check on-modules (0,1,0): 1 == 1", "not dominant"),
        ("check on-modules (90,40,0): 1 == 1", "past the limit"),
        ("check on-modules (1,0): 1 == 1", "no instance"),
        ("check on-modules: e[1] ox 1 == 0", "does not act on one module"),
        ("check on-modules: P[1][3,3]^-1*P[1][3,3] == P[1][3,3]*P[1][3,3]^-1", "division"),
        ("check on-modules: A[1,2]^-1 == 1", "division|diagonal"),
        ("check on-modules: sqrt((q - 1)^2) == q - 1", "no zero or pole"),
        ("check on-modules: sqrt(1/(q^2 - 3)^2) == 1/(q^2 - 3)", "no zero or pole"),
        ("check on-pairs: e[1] == 0", "number of legs"),
        ("check for-symbolic-weights: e[1] == 0", "must be scalars"),
        ("check on-modules", "wrong arguments"),
    ],
)
def test_bad_input(text, message):
    with pytest.raises(QalgebraError, match=message):
        prove(text, n=3)


@pytest.mark.parametrize(
    "text",
    [
        "on-pairs (1,0): acting(Delta(e[1])) == e[1]",
        "for-symbolic-weights: Lambda[1] != Lambda[2]",
        "on-patterns (2,0): entry(E[1,1]) == E[1,1]",
        "on-modules (2,0): sqrt(2)*e[1] == e[1]*sqrt(2)",
        "on-modules (1,0): moduletrace(P[1] + P[2]) == moduletrace(1)",
    ],
)
def test_what_would_change_its_meaning_is_refused(text):
    with pytest.raises(QalgebraError):
        prove(f"check {text}", n=2)


def test_a_matrix_on_a_pair_combines_with_tensors():
    assert prove("check on-pairs (1,0): acting(R)*Delta(e[1]) == DeltaT(e[1])*R", n=2)
