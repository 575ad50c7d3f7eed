import json

import pytest
from commands import run

from qalgebra import QalgebraError, gl, prove, prove_all

FILE = """
symbols z
let X[i] = z*e[i]   # a comment
let twice(x) = 2*x

claim first "It holds"
  ranks 2..3
  for i in 1..n-1: S(X[i]) ==
    -X[i]/q
  twice(e[1]) == 3*e[1]
    - e[1]
  printed for i in 1..n-1: S(X[i]) == -X[i]

claim second
  ranks 2
  expect refuted
  e[1]*f[1] == f[1]*e[1]
"""


def test_a_refutation_gives_indices_and_the_difference():
    verdict = prove("for i, j in 1..n-1: e[i]*e[j] == e[j]*e[i]", n=range(2, 5))
    found = verdict.counterexample
    assert (bool(verdict), verdict.status, found.n, found.indices) == (False, "refuted", 3, {"i": 1, "j": 2})
    assert gl(3)(found.difference) == gl(3)("comm(e[1], e[2])")


def test_matrices_are_compared_entry_by_entry():
    assert prove("A == Atilde", n=2).counterexample.entry == (1, 2)


def test_a_rank_too_small_for_a_literal_is_left_out():
    scope = prove("e[2]*f[1] == f[1]*e[2]", n="1..4").scope
    assert (scope.ranks, list(scope.left_out)) == ((3, 4), [1, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("for i in 1..n: e[i] == e[i]", r"e\[2\] does not exist"),
        ("for i in 1..n: 0*E[i+1,1] == 0", "does not exist"),
        ("e[n] == e[n]", "does not exist"),
        ("e[7] == e[7]", "does not exist"),
        ("for i in 1..n if i > 9: 1 == 2", "no instance"),
        ("1 == 1 == 2", "unexpected"),
        ("e[1]", "expected =="),
        ("# nothing", "no identity"),
        ("let X[i] = X[i]\nX[1] == 0", "in terms of itself"),
        ("check nothing", "no check"),
        ("1 == 1\n1 == 2", "one identity"),
    ],
)
def test_bad_input_is_never_proved(text, message):
    with pytest.raises(QalgebraError, match=message):
        prove(text, n="2..3")


def test_definitions_are_worked_out_again_in_a_subalgebra():
    assert prove("let x = E[n,n]\nx - embed(x, n-1) == E[n,n] - E[n-1,n-1]", n=3)


def test_named_claims():
    report = prove_all(FILE)
    assert report
    assert (report["first"].status, report["first"].printed.status) == ("proved", "refuted")
    assert (report["first"].instances, report["second"].status) == (5, "refuted")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_leading_minus_can_open_a_new_identity(ending):
    report = prove_all(ending.join(["q == q # first", "-q == q"]), n=1)
    assert [verdict.status for verdict in report] == ["proved", "refuted"]


def test_a_printed_form_that_holds_is_not_as_expected():
    assert not prove_all("claim x\n  1 == 1\n  printed 2 == 2", n=1)


def test_exit_statuses(tmp_path):
    assert run("prove", "-e[1] == S(e[1])*q", "--n", 2).status == 0
    assert run("prove", "e[1] == f[1]", "--n", 2).status == 1
    assert run("prove", "e[1] == e[1]").status == 2
    assert run("prove", tmp_path / "absent", "--n", 2).status == 2
    assert run("verify", "a-law").status == 2
    assert run("matrix", "e[1]", "--n", 2).status == 2
    assert run("normal", "e[1]", "--n", "2..3").status == 2


def test_one_bad_claim_hides_no_other(tmp_path):
    path = tmp_path / "mixed.claims"
    path.write_text("1 == 2\n1 == * 1\nx == 1\n1 == 1\n")
    outcome = run("prove", path, "--n", 2, "--json")
    assert [claim["status"] for claim in json.loads(outcome.out)["claims"]] == [
        "refuted",
        "error",
        "error",
        "proved",
    ]
    assert outcome.status == 2
    assert "mixed.claims, line 2, column 6" in outcome.err


def test_json_of_a_misprint():
    (claim,) = json.loads(run("verify", "abar-law-f", "--n", "2..3", "--json").out)["claims"]
    assert (claim["status"], claim["as_expected"], claim["instances"]) == ("proved", True, 22)
    assert claim["scope"] == {"ranks": [2, 3], "height": None, "modules": None}
    assert claim["printed"]["status"] == "refuted"
    assert claim["printed"]["counterexample"]["indices"] == {"i": 1, "k": 1, "l": 1}


def test_a_value_worked_out_in_the_larger_algebra_is_not_embedded():
    with pytest.raises(QalgebraError, match="already worked out"):
        prove("let g(x) = embed(x, n-1)\ng(C[1]) == C[1]", n=2)


def test_a_check_refuses_a_shadowed_name():
    with pytest.raises(QalgebraError, match="shadows"):
        prove("let S(x) = 2*x + 1\ncheck respects-relations S", n=2)


def test_each_printed_line_must_fail():
    assert not prove_all("claim x\n  1 == 1\n  printed 1 == 2\n  printed 1 == 1", n=1)


def test_an_expected_refutation_hides_no_error():
    assert prove_all("claim x\n  expect refuted\n  1 == 2\n  1 == unknown", n=1)["x"].status == "error"


@pytest.mark.parametrize(
    "line", ["+ sum(e[k] for k in 1..n-1 if k != 2)", "- (-e[1] if n == 2 else 0)", "+ e[1] if n == 2 else 0"]
)
def test_a_condition_does_not_make_a_continuation_a_new_identity(line):
    assert prove(f"let x = e[1]\n  {line}\nx == 2*e[1]", n=2)


def test_a_report_does_not_overwrite_its_input(tmp_path):
    path = tmp_path / "claims.md"
    path.write_text("1 == 1")
    assert run("prove", path, "--n", 2, "--report", path).status == 2
    assert path.read_text() == "1 == 1"


def test_a_long_integer_goes_to_sympy():
    assert run("normal", "10^5000", "--n", 2, "--format", "sympy").out.count("0") == 5000


def test_a_recursive_family_does_not_depend_on_earlier_instances():
    assert prove("let F[k] = 0 if k == 0 else F[k-1] + 1\nF[2000] == 2000", n=1)
    with pytest.raises(QalgebraError, match="too deeply"):
        prove("let F[k] = F[k+1]\nF[0] == 0", n=1)


def test_a_limit_points_to_the_users_text():
    outcome = run("normal", "1 + Eprime[1,31]", "--n", 31, "--limit", "terms=50")
    assert outcome.err.startswith("error: input, line 1, column 5")
