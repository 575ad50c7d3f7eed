"""The certificate holds for the shipped files, and each of its parts can fail."""

import json
from math import comb

import pytest
from commands import run
from rule_texts import BRAID, EXAMPLES, NOT_CONFLUENT, changed, shipped_text, text_of, without

from qalgebra import check_rules, gl, load_algebra, prove, prove_all, verify
from qalgebra.rewriting.overlaps import ambiguities
from qalgebra.rewriting.rewriter import Rule
from qalgebra.shipped import RULES_FOLDER

WRONG_ROW = ("swap[i,j,i,l]/qq[i]*E[i,j]*E[i,l]", "swap[i,j,i,l]*qq[i]*E[i,j]*E[i,l]")
WRONG_PRIME = ("Eprime[j,i]*Eprime[l,j] + Eprime[l,i]", "Eprime[j,i]*Eprime[l,j] + q*Eprime[l,i]")


def failing(certificate):
    return [part.name for part in certificate.parts if part.status == "fails"]


@pytest.mark.parametrize("parity", ["0", "1", "01", "000", "010", "0000", "0011"])
def test_gl_is_certified(parity):
    certificate = check_rules("gl", parity=parity)
    assert certificate, certificate
    assert [part.status for part in certificate.parts] == ["holds"] * 7


@pytest.mark.parametrize("n", [2, 3])
def test_the_counts_are_those_of_a_pbw_basis(n):
    """In each of two bases: one rule for a pair out of order, and one more for a pair of inverses."""
    roots, letters = n * (n - 1), n * (n + 2)
    certificate = check_rules("gl", n)
    assert certificate["order"].count == 2 * (comb(letters, 2) + n)
    assert certificate["derivation"].count == 2 * comb(roots, 2)
    assert certificate["overlaps"].count == 2 * (comb(letters, 3) + n * letters)


def test_every_ambiguity_is_found():
    words = ["aba", "ab", "ba", "b", "aaa", "abab", "ab"]
    rules = [Rule(str(k), word, {}) for k, word in enumerate(words)]
    expected = []
    for x in rules:
        for y in rules:
            for at in range(len(x.word)):
                if at and len(y.word) > len(x.word) - at and y.word.startswith(x.word[at:]):
                    expected.append((x.word[:at] + y.word, x.name, y.name, at))
                elif x.word.startswith(y.word, at) and (x.word != y.word or x.name < y.name):
                    expected.append((x.word, x.name, y.name, at))
    found = [(o.word, o.first.name, o.second.name, o.position) for o in ambiguities(rules)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_certified_and_has_its_known_result(name):
    certificate = check_rules(name, EXAMPLES[name])
    assert certificate, certificate
    assert certificate["derivation"].count
    algebra, claims = load_algebra(name, EXAMPLES[name]), (RULES_FOLDER / f"{name}.claims").read_text("utf-8")
    assert {verdict.status for verdict in prove_all(claims, algebra=algebra)} == {"proved"}
    near_misses = claims.replace(" == ", " == q*")
    assert {verdict.status for verdict in prove_all(near_misses, algebra=algebra)} == {"refuted"}


def test_the_examples_are_all_that_is_shipped():
    assert {path.stem for path in RULES_FOLDER.glob("*.rules")} == {"gl", *EXAMPLES}


def test_the_quantum_determinant_is_the_sum_over_permutations():
    M = load_algebra("quantum-matrices", 2)
    assert M.det == M("t[1,1]*t[2,2] - q*t[1,2]*t[2,1]")
    assert len(load_algebra("quantum-matrices", 3).det.terms()) == 6


def test_a_wrong_coefficient_is_named_with_both_results(tmp_path):
    (tmp_path / "wrong.rules").write_text(changed("gl", *WRONG_ROW), encoding="utf-8")
    outcome = run("rules", "check", tmp_path / "wrong.rules", "--n", 3)
    assert outcome.status == 1
    assert "the overlap E[1,3]*E[1,2]*E[2,1] has two normal forms" in outcome.out
    assert "the rule upper-row (line" in outcome.out
    assert "by the rule: q*E[1,2]*E[1,3]\n" in outcome.out
    assert "by the relations: q^-1*E[1,2]*E[1,3]\n" in outcome.out


def test_the_second_basis_is_checked_too():
    assert failing(check_rules(changed("gl", *WRONG_PRIME), 3)) == [
        "overlaps",
        "relations",
        "derivation",
        "bases",
    ]


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("order", ("degree 3*(j - i)\n  scale", "degree (j - i)^3\n  scale")),
        ("overlaps", WRONG_ROW),
        ("relations", WRONG_ROW),
        ("derivation", ("relation serre-e for i, j in 1..n-1 if", "relation serre-e for i, j in 1..0 if")),
        ("bases", WRONG_PRIME),
    ],
)
def test_each_check_of_the_claims_can_fail(part, change):
    from changed_rules import with_rules_changed

    assert prove(f"check certificate {part}", n=3)
    assert prove(f"check certificate {part}", algebra=with_rules_changed(*change, 3)).status == "refuted"


def test_the_claims_leave_out_a_large_rank():
    (verdict,) = verify("rules-confluent", n=[2, 7])
    assert (verdict.status, verdict.scope.ranks, list(verdict.scope.left_out)) == ("proved", (2,), [7])


def test_the_rules_of_gl_2_2_need_the_quartic_relations():
    certificate = check_rules(without(shipped_text("gl"), "relation quartic"), parity="0011", degree=15)
    assert certificate["derivation"].failures
    assert certificate["overlaps"].status == certificate["relations"].status == "holds"


@pytest.mark.parametrize(
    ("statements", "parts", "phrase"),
    [
        ("generator x, y; rule grow: x*y -> y*x*y", ["order"], "the rule grow turns x*y into y*x*y"),
        ("generator x, y; rule up: x*y -> y*x", ["order"], "not a smaller word"),
        ("generator x; parity 1; rule odd: x^2 -> x", ["order"], "other parity"),
        (NOT_CONFLUENT, ["overlaps"], "by left (line 3): x^2\n      by right (line 4): x"),
        (
            "generator x, y; rule a: y*x -> x*y; rule b: y*x -> 2*x*y",
            ["overlaps", "relations"],
            "y*x has two",
        ),
        ("generator x, y; rule a: x*y*x -> 0; rule b: y -> x", ["overlaps"], "x*y*x has two"),
        ("generator g; invertible; rule cube: g^3 -> 1", ["overlaps"], "by inverse"),
        (
            "generator x, y; relation a: x*y == y*x; relation b: x^2 == 0; rule a: x^2 -> 0",
            ["relations"],
            "a ",
        ),
        (
            f"{BRAID}; rule a: y*x*y -> x*y*x; rule b: x^2 -> 0",
            ["derivation"],
            "b (line 5) for x^2",
        ),
        ("generator x, y; define y = x^2; rule a: y*x -> x*y", ["relations"], "the definition of y"),
    ],
)
def test_a_faulty_file_fails_the_right_part(statements, parts, phrase):
    certificate = check_rules(text_of(statements))
    assert (failing(certificate), certificate.exit_status) == (parts, 1)
    assert phrase in repr(certificate)


@pytest.mark.parametrize(
    ("old", "new", "part", "phrase"),
    [
        ("e ⊗ 1 + w ⊗ e", "e ⊗ 1 + wprime ⊗ e", "maps", "Delta does not respect the relation e-f"),
        ("a[i] -> a[i] ⊗ a[i]", "a[i] -> a[i] ⊗ e", "maps", "cannot take the given image of a[1]"),
        ("e -> -w^-1*e\n  f -> -f*wprime^-1", "e -> w^-1*e\n  f -> f*wprime^-1", "axioms", "antipode axiom"),
        ("e -> -e*w^-1\n  f -> -wprime^-1*f", "e -> e*w^-1\n  f -> wprime^-1*f", "axioms", "inverse of S"),
        ("w ⊗ e\n  f -> 1 ⊗ f + f ⊗ wprime", "2*w ⊗ e\n  f -> 1 ⊗ f/2 + f ⊗ wprime", "axioms", "coassoc"),
    ],
)
def test_wrong_hopf_maps_are_found(old, new, part, phrase):
    certificate = check_rules(changed("two-parameter-gl2", old, new))
    assert failing(certificate) == [part]
    assert phrase in repr(certificate)


def test_an_antipode_must_be_an_antihomomorphism():
    assert "must be declared with `antihomomorphism`" in repr(
        check_rules(
            text_of(
                "generator x, y; homomorphism Delta; x -> x ⊗ 1 + 1 ⊗ x; y -> y ⊗ 1 + 1 ⊗ y; "
                "homomorphism eps; x -> 0; y -> 0; homomorphism S; x -> -x; y -> -y"
            )
        )
    )


def test_a_bound_leaves_the_derivation_undecided():
    outcome = run("rules", "check", "--n", 3, "--degree", 3, "--json")
    (certificate,) = json.loads(outcome.out)["certificates"]
    assert (outcome.status, certificate["certified"]) == (3, False)
    assert [part["name"] for part in certificate["parts"] if part["status"] != "holds"] == ["derivation"]


def test_the_shipped_file_is_the_usual_algebra():
    assert load_algebra("gl", 3) is gl(3)
    assert load_algebra(RULES_FOLDER / "gl.rules", parity="001") is gl(2, 1)
    assert gl(30).why_inconclusive() is None


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        ("generator x / homomorphism Delta / x -> x ox x / antihomomorphism S / x -> x", 3),
        ("cartan H / homomorphism p / H -> H^2", 1),
        ("generator x, y / relation a: x*y*x == y*x*y", 3),
    ],
)
def test_what_was_not_shown_is_not_certified(lines, status):
    assert check_rules("algebra t\n" + lines.replace(" / ", "\n"), degree=6).exit_status == status
