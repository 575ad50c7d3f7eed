"""Proofs for every n. A wrong proof must be stopped by the symbolic prover, not by a check at small n."""

import json
from dataclasses import replace
from itertools import product
from random import Random

import pytest
from commands import run
from quantified import expression, identity

from qalgebra import gl, limits, prove, prove_all, q, verify
from qalgebra.errors import AlgebraError, IndexRangeError, Source
from qalgebra.proofs.claims import paper_claims, read_claims
from qalgebra.proofs.every_rank.cases import Undecided
from qalgebra.proofs.every_rank.lemmas import Lemmas, shipped_lemmas
from qalgebra.proofs.every_rank.local_rules import LocalRules
from qalgebra.proofs.every_rank.prover import decide_for_every_rank
from qalgebra.proofs.every_rank.symbolic import LineProver
from qalgebra.proofs.every_rank.zones import ORIGIN, RANK, Zone
from qalgebra.proofs.prover import Prover
from qalgebra.quantum.general_linear import gl_rule_file
from qalgebra.rewriting.rulefile import read_rule_file
from qalgebra.shipped import RULES_FOLDER
from qalgebra.syntax import tree

CLAIMS = paper_claims()
FOR_EVERY_N = """
    coproduct-respects-relations antipode-respects-relations counit-respects-relations star-respects-relations
    modules-respect-relations coassociativity counit-axiom antipode-axiom antipode-inverse opposite-coproduct
    star-involution star-coproduct star-antipode root-vectors-well-defined antipode-on-raising
    antipode-on-lowering antipode-on-ehat straightening-e-eprime straightening-eprime-e
    coproduct-of-root-vectors antipode-of-root-vectors first-casimirs-central l-operators-triangular
    l-operators-intertwine l-operators-inverse pseudo-l-by-etilde dual-l-by-etilde abar-entries atilde-entries
    a-entries star-matrices abar-law-cartan abar-law-e abar-law-f atilde-laws a-law-cartan a-law-e a-law-f
    atilde-partitions a-partitions abar-does-not-partition atilde-corner-invariant a-corner-invariant
    atilde-column-dual-vector atilde-row-vector a-column-and-row tensor-operator-forms
""".split()  # noqa: SIM905


def claim_of(text):
    (claim,) = read_claims(Source("input", text))
    assert claim.error is None
    return claim


def symbolic(line, lemmas=None, steps=100_000):
    """The outcome with no help from a concrete rank."""
    return LineProver(lemmas or shipped_lemmas(), gl(4), None, steps).prove(line)


def stuck(text, lemmas=None):
    return symbolic(claim_of(text).assertions[0], lemmas).failure


@pytest.mark.parametrize("name", FOR_EVERY_N)
def test_the_claim_holds_for_every_n(name):
    (verdict,) = verify(name, n="all")
    assert (verdict.status, verdict.scope.ranks) == ("proved", "all"), verdict
    assert verdict.scope.lowest_rank == (2 if name.endswith("-partitions") else 1)
    assert verdict.as_expected, verdict.printed


@pytest.mark.parametrize("name", [name for name in FOR_EVERY_N if "respect" not in name])
def test_a_near_miss_is_left_open_and_then_refuted(name):
    claim = CLAIMS[name]
    for line in claim.assertions:
        body = line.body
        wrong = body.left if body.sign == "!=" else tree.Product((tree.Name("q"), body.right))
        missed = replace(line, body=replace(body, right=wrong))
        assert "in the case" in symbolic(missed).failure.reason, line.text
        assert decide_for_every_rank(replace(claim, assertions=[missed], printed=[])).status == "refuted"


@pytest.mark.parametrize(
    ("text", "rank", "indices"),
    [
        ("for i, j in 1..n if j - i > 20: E[i,j] == 0", 22, {"i": 1, "j": 22}),
        ("for i in 1..n: delta(i, 50)*E[i,i] == 0", 50, {"i": 50}),
        ("for i in 1..n: E[i,i] == (E[i,i] if n - i != 30 else 0)", 31, {"i": 1}),
        ("prod(n - k for k in 1..11)*E[1,1] == 0", 12, {}),
        ("prod(q^n - q^k for k in 1..8) == 0", 9, {}),
        ("sum(E[k,k] for k in 1..n) == sum(E[k,k] for k in 1..min(n, 25))", 26, {}),
        ("sum(1 for k in 1..n, m in k+12..n) == 0", 13, {}),
        ("for i in 1..n if n > 9: E[i,i] == sum(delta(i,k)*E[k,k] for k in 2..n)", 10, {"i": 1}),
        ("for i in 1..n if n > 9: E[i,i] == sum(delta(i,k)*E[k,k] for k in 1..n-1)", 10, {"i": 10}),
        ("for i, j in 1..n if i < j: S(E[i,j]) == -q^(1 - 2*min(j - i, 6))*Eprime[i,j]", 8, {"i": 1, "j": 8}),
        (
            "for i, j in 1..n if i <= j: Delta(Ehat[i,j]) == "
            "sum(Ehat[i,k] ⊗ Ehat[k,j] for k in i..j if k != i + 14)",
            15,
            {"i": 1, "j": 15},
        ),
        ("for i in 1..n-1: comm(e[i], sum(E[k,k] for k in 1..n if k != 17)) == 0", 17, {"i": 16}),
        ("for i in 1..n: (1 - delta(i, 19))*E[i,i] != 0", 19, {"i": 19}),
        ("claim c\n  ranks 2..3\n  sum(1 for k in 2..n-1) == n - 2", 1, {}),
        ("claim c\n  ranks 2..3\n  comm(E[1,n], E[n,n]) == E[1,n]", 1, {}),
    ],
)
def test_a_trap_is_refuted_where_it_springs(text, rank, indices):
    assert stuck(text)
    found = prove(text, n="all").counterexample
    assert (found.n, found.indices) == (rank, indices)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("for i, j in 1..n if j - i > 20: Eprime[i,j] == 0", "it may fail from n = 22"),
        ("for i in 1..n: delta(i, 5000)*E[i,i] == 0", "it may fail from n = 5000"),
        ("for i in 1..n if n > 500: e[i] == e[i]", "outside its range"),
        ("for i in 1..n: E[i,n+1-i] == E[i,n+1-i]", "an index must be"),
        ("for i, j in 1..n if i + j == 40: E[i,j] == 0", "difference of two indices"),
        ("for i in 1..n: (-1)^i*(-1)^i == 1", "only a few values"),
        ("for i in 1..n: qbinom(i, 60) == 0", "too large"),
        ("for i in 7..n: min(E[i,i]) == E[i,i]", "not a linear form"),
        ("div(n, 30) == 0", "only a few values"),
        ("prod(K[i] for i in 1..n-1) == q^(E[1,1] - E[n,n])", "only a few values"),
        ("for i in 1..n: (q^i - q^30)/(q^i - q^30) == 1", "it divides only by"),
        ("for i in 1..n: (i - 30)/(i - 30) == 1", "it divides only by"),
        ("let X[i] = 0 if i == 0 else X[i-1] + 1\nX[n] == n", "recursion"),
        ("R*Delta(E[1,1]) == DeltaT(E[1,1])*R", "does not know R"),
        ("for i, j in 1..n-1: comm(E[i,j], Atilde[n,n]) == 0", "terms are left over"),
        ("for i, j in 1..n if i + 1 < j: E[i,j] != Eprime[i,j]", "not seen to differ"),
    ],
)
def test_what_is_out_of_reach_is_undecided(text, reason):
    usual = limits.terms
    verdict = prove(text, n="all")
    assert (verdict.status, verdict.exit_status) == ("undecided", 3)
    assert reason in verdict.reason
    assert verdict.scope.ranks != "all"
    assert limits.terms == usual


def test_undecided_reports_the_ranks_that_were_checked():
    outcome = run("prove", "for i in 1..n: (-1)^i*(-1)^i == 1", "--n", "all", "--json")
    assert outcome.status == 3
    assert json.loads(outcome.out)["claims"][0]["scope"]["ranks"] == [1, 2, 3, 4]
    assert "n = 1..4" in run("prove", "for i in 1..n: (-1)^i*(-1)^i == 1", "--n", "all").out


@pytest.mark.parametrize(
    "text",
    [
        "for i in 1..n if n > 12: e[i] == e[i]",
        "for i in 1..n if i > 12: 0*A[i,i+1] == 0",
        "for i in 1..n if i > 12: rho(i - 13) == rho(i - 13)",
        "for i in 1..n if i > 12: Eprime[i,13] == Eprime[i,13]",
        "for i in 1..n if n > 12: embed(E[i,i], n-1) == E[i,i]",
        "sum(0*e[k] for k in 13..n) == 0",
    ],
)
def test_an_index_out_of_range_at_a_large_rank_is_an_error(text):
    with pytest.raises(IndexRangeError):
        prove(text, n="all")


def test_a_statement_with_no_instance_is_an_error():
    with pytest.raises(AlgebraError, match="no instance for any n"):
        prove("for i, j in 1..n if i < j < i + 1: E[i,j] == 0", n="all")


@pytest.mark.parametrize(
    ("text", "lowest"),
    [
        ("comm(e[1], e[7]) == 0", 8),
        ("comm(e[n-1], f[n-2]) == 0", 3),
        ("for i, j in 1..n if j - i > 20: E[i,j] == comm(e[i], E[i+1,j], 1/q)", 1),
        ("sum(k^2 for k in 1..n) == n*(n + 1)*(2*n + 1)/6", 1),
        ("sum(k*q^k for k in 1..n)*(q - 1)^2 == n*q^(n+2) - (n + 1)*q^(n+1) + q", 1),
        ("C[0] == qint(n)", 1),
        ("for i in 1..n-1: comm(e[i], C[2]) == 0", 1),
        ("(1 - (q - 1/q)*Abar)*(1 - (q - 1/q)*Atilde) == 1", 1),
        ("for i in 1..n-1: e_i f_i - f_i e_i = [h_i]_q", 1),
        ("for i in 1..n: E[1,i] != 0", 1),
        ("symbols z\nfor i in 1..n-1: q^(z + E[i,i])*e[i] == e[i]*q^(z + 1 + E[i,i])", 1),
        (
            "for i, j in 1..n: pidual(Etilde[i,j]) == transpose(pi(S(Etilde[i,j])))",
            1,
        ),
        ("for i, j in 1..n: principal(principal(E[i,j])) == E[i,j]", 1),
    ],
)
def test_an_identity_of_a_user_is_proved(text, lowest):
    verdict = prove(text, n="all")
    assert (verdict.status, verdict.scope.ranks, verdict.scope.lowest_rank) == ("proved", "all", lowest)


@pytest.mark.parametrize("faulty", [False, True])
def test_what_is_proved_for_every_n_holds_at_each_n(faulty):
    random, proved, count = Random(9), 0, 70 if faulty else 20
    for _ in range(count):
        text = identity(random, faulty=faulty)
        claim = claim_of(text)
        outcome = symbolic(claim.assertions[0])
        if outcome.failure is None:
            proved += 1
            ranks = range(outcome.lowest_rank, 8 if "A[" in text or "Atilde" in text else 10)
            verdict = Prover(allow_empty=True).decide(claim, [gl(n) for n in ranks])
            assert verdict.status == "proved", f"{text}\n{verdict}"
    # A fault in a corner that does not exist is no fault.
    assert 5 <= proved <= count / 3 if faulty else proved == count


def test_the_symbolic_reading_agrees_with_the_ordinary_one():
    """At one rank and one choice of indices, an expression must be proved equal to its normal form."""
    random = Random(9)
    for _ in range(40):
        text, n = expression(random), random.randint(2, 4)
        i, j = random.randint(1, n), random.randint(1, n)
        value = gl(n)(f"sum({text} for i in {i}..{i}, j in {j}..{j})")
        start = f"for i, j in 1..n if n == {n} and i == {i} and j == {j}: {text}"
        assert stuck(f"{start} == {value}") is None, start
        assert stuck(f"{start} == {value} + E[1,1]") is not None, start


def changed_lemmas(old="", new="", rule="", new_rule=""):
    text, rules = (RULES_FOLDER / "every-n.lemmas").read_text("utf-8"), gl_rule_file().source.text
    assert old in text
    assert rule in rules
    rule_file = (
        read_rule_file(Source("changed", rules.replace(rule, new_rule, 1))) if rule else gl_rule_file()
    )
    return Lemmas(rule_file, read_claims(Source("changed", text.replace(old, new, 1))))


@pytest.mark.parametrize(
    ("old", "new", "use"),
    [
        ("-q^(1 - 2*max(j - i, 0))", "-q^(1 - 2*min(max(j - i, 0), 30))", "S(E[i,j])"),
        ("S(E[i,j]) == -q^", "S(E[i,j]) == (1 - 2*delta(i, 40))*-q^", "S(E[i,j])"),
        ("for k in i+1..j-1)", "for k in i+1..j-1 if k != n - 25)", "Delta(E[i,j])"),
        ("for k in j+1..i-1)", "for k in j+1..i-2)", "Delta(Eprime[j,i])"),
        ("eps(E[i,j]) == 0", "eps(E[i,j]) == delta(j - i, 1)", "eps(E[i,j])"),
        ("if i != j: star(E[i,j])", "if 0 < j - i < 30: star(E[i,j])", "star(E[i,j])"),
        ("pibar(E[i,j]) == -q^(1 - abs(i - j))", "pibar(E[i,j]) == -q^(abs(i - j) - 1)", "pibar(E[i,j])"),
        (
            "lam*sum(E[k,j]*",
            "lam*sum((1 + delta(k - i, 30))*E[k,j]*",
            "E[i,j] + Eprime[i,j] + mul(S(Delta(E[i,j]), leg=1))",
        ),
    ],
)
def test_a_wrong_lemma_is_not_used(old, new, use):
    failure = stuck(f"for i, j in 1..n if i < j: {use} == 2*{use}", changed_lemmas(old, new))
    assert "induction" in failure.reason or "leaves out" in failure.reason


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("Delta", "e[i] ⊗ q^(-h[i]/2)", "e[i] ⊗ q^(h[i]/2)"),
        ("S", "-e[i]/step[i]", "-e[i]/step[i]*(q if i == 30 else 1)"),
        ("eps", "1..n-1: e[i] -> 0", "1..n-1: e[i] -> delta(n - i, 30)"),
        ("star", "e[i] -> f[i]\n", "e[i] -> -f[i]\n"),
        ("pi", "e[i] -> unit[i,i+1]", "e[i] -> q*unit[i,i+1]"),
    ],
)
def test_a_map_that_breaks_a_relation_is_not_used(name, old, new):
    lemmas = changed_lemmas(rule=old, new_rule=new)
    assert stuck(f"check respects-relations {name}", lemmas)
    assert "was not seen to respect" in stuck(f"{name}(E[1,1]) == {name}(E[1,1])", lemmas).reason


def test_a_mirrored_rule_is_checked_before_it_is_used(monkeypatch):
    text = "for i, j, l in 1..n if i < j < l: Eprime[i,l]*Eprime[i,j] == Eprime[i,j]*Eprime[i,l]"
    monkeypatch.setattr(LocalRules, "_mirrored", lambda self, left, right: [(q**0, (right, left))])
    assert "does not carry over" in stuck(text, changed_lemmas()).reason


def test_rules_are_not_carried_over_if_stretching_breaks_a_relation():
    lemmas = changed_lemmas(rule="x^2*y - qint(2)*x*y*x", new_rule="x^2*y - 2*x*y*x")
    text = "for i, j in 1..n if i < j: comm(E[i,j], Eprime[j,i]) == qint(E[i,i] - E[j,j])"
    assert "does not carry over" in stuck(text, lemmas).reason


def test_trace_shows_the_cases_and_the_lemmas():
    outcome = run("prove", "for i, j in 1..n: S(S(E[i,j])) == q^(2*(i - j))*E[i,j]", "--n", "all", "--trace")
    assert outcome.out.count("  case ") == 3
    assert "lemma: S on the lower Eprime, by induction on the height" in outcome.out


def test_a_long_proof_stops():
    line = claim_of("for i in 1..n-1: comm(e[i], C[3]) == 0").assertions[0]
    failure = symbolic(line, steps=5000).failure
    assert isinstance(failure, Undecided)
    assert "too many cases" in failure.reason


def test_a_zone_is_exactly_its_integer_points():
    random, variables = Random(1), (ORIGIN, RANK, 2, 3)
    box = [(x, y, c) for v in variables[1:] for x, y, c in ((v, ORIGIN, 5), (ORIGIN, v, -1))]
    for _ in range(200):
        cuts = box + [
            (*random.sample(variables, 2), random.randint(-3, 3)) for _ in range(random.randint(1, 5))
        ]
        grid = [(0, *point) for point in product(range(1, 6), repeat=3)]
        points = [p for p in grid if all(p[x] - p[y] <= c for x, y, c in cuts)]
        zone = Zone.of_ranks(1).with_variables([2, 3]).meet_all(cuts)
        assert (zone is None) == (not points)
        if points:
            assert zone.bounds == [[max(p[x] - p[y] for p in points) for y in variables] for x in variables]
            assert tuple(zone.least_point().values()) == min(points)


@pytest.mark.parametrize(
    "text",
    [
        "for i in 1..n: eps((1 + sum(E[k,k] ox 1 for k in i..n if k < 7)) ox E[1,1], leg=2) != 0",
        "for i in 1..n: eps((1 - sum(E[k,k] ox 1 for k in i..min(n,6))*2) ox E[1,1], leg=2) != 0",
        "for i in 1..n: eps((1 + sum(E[k,k] ox 1 if k < 7 else 0 for k in i..n)) ox E[1,1], leg=2) != 0",
        "let s = sum(E[k,k] ox 1 for k in 1..n if n != 7)\nDelta(s, leg=2) == s ox 1",
        "let s[i] = sum(pi(E[k,k]) for k in i..n if k < 7)\nfor i in 1..n: transpose(s[i]) == s[i]",
        "let g(x) = embed(x, min(n, 6))\ng(E[n,n]) == E[n,n]",
    ],
)
def test_what_changes_its_shape_at_a_large_rank_is_not_proved(text):
    assert not prove_all(text, n=7)
    assert prove_all(text, n="all")[0].status != "proved"
