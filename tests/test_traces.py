"""Traces agree with the fast product, replay, and cannot be tampered with. Also the two kinds of graph."""

import copy
import json
import random
import subprocess
import sys

import networkx
import pytest
from commands import run
from rule_texts import CLIFFORD, NOT_CONFLUENT, algebra_of, changed, text_of
from samples import random_expression

from qalgebra import (
    LimitError,
    QalgebraError,
    claim_graph,
    gl,
    load_algebra,
    prove_all,
    replay,
    rewriting_graph,
    to_dot,
    trace,
)

CLAIMS = """
claim top
  requires middle
  e[1] == e[1]
claim middle
  requires base
  f[1] == f[1]
claim base
  e[1] == f[1]
claim apart
  1 == 1
"""


def check_trace(text, algebra, symbols=None):
    traced = trace(text, algebra, symbols=symbols)
    value = algebra(text, symbols)
    for reduction in traced.reductions:
        entry = reduction.as_dict()["entry"]
        assert algebra(reduction.result, symbols) == (value if entry is None else value[tuple(entry)])
    return traced


@pytest.mark.parametrize("parity", ["000", "010"])
def test_random_traces_reach_the_fast_normal_form_and_replay(parity):
    chance, U = random.Random(parity), gl(parity=parity)
    shapes = ["{}", "S({})", "Delta({})", "mul(Sinv(DeltaT({}), leg=2))", "flip(e[1] ⊗ ({}))*(e[2] ⊗ f[1])"]
    for shape in shapes * 3:
        assert replay(check_trace(shape.format(random_expression(chance, 3, 2)), U).json())


@pytest.mark.parametrize(
    "text",
    [
        "A[1,2]*e[1]",
        "transpose(block(Atilde, 1))*L[2,1]",
        "C[1] + z*Ctilde[2]",
        "pi(e[1]*f[1])*LT",
        "eps(Delta(e[1]*f[1]), leg=1)",
        "star(Delta(e[1]*K[1]^(1/2)))",
        "Delta(Delta(f[1]*e[1]), leg=2)",
        "scomm(e[1], qbinom(h[1], 2))/q^z",
        "0",
    ],
)
def test_matrices_and_maps_are_written_out(text):
    assert replay(check_trace(text, gl(2), "z").json())


def test_the_q_trace_of_a_superalgebra_is_written_out():
    assert replay(check_trace("C[2] + Ctilde[1]", gl(1, 1)).json())


def test_each_step_is_an_identity():
    U = gl(3)
    (reduction,) = trace("e[2]*K[1]*e[1]*f[1]*f[2]", U).reductions
    assert {"upper-join", "mixed-opposite", "weight"} <= {step.rule for step in reduction.steps}
    assert all(U(step.word) == U(step.result) for step in reduction.steps)


def test_a_trace_in_a_users_algebra_needs_its_rules():
    saved = check_trace("(y ⊗ x)*(x ⊗ y)", algebra_of(CLIFFORD)).json()
    assert replay(saved, text_of(CLIFFORD))
    assert not replay(saved, text_of(CLIFFORD.replace("1 - x*y", "2 - x*y")))
    with pytest.raises(QalgebraError, match="give its rule file"):
        replay(saved)
    assert replay(check_trace("S(e*f*a[1]^-1)", load_algebra("two-parameter-gl2")).json())


def test_a_trace_by_wrong_rules_is_rejected_by_the_shipped_ones():
    wrong = load_algebra(changed("gl", "/qq[i]*E[i,j]*E[i,l]", "*qq[i]*E[i,j]*E[i,l]"), 3)
    assert "another result" in replay(trace("E[1,3]*E[1,2]", wrong).json()).rejection


def tamperings(value):
    """Copies of a JSON value with one change each."""
    if isinstance(value, dict):
        for key in value:
            yield {name: item for name, item in value.items() if name != key}
            yield from ({**value, key: other} for other in tamperings(value[key]))
        yield {**value, "E[2,1] E[2,1] E[2,1] E[2,1]": "1"}
    elif isinstance(value, list):
        for at in range(len(value)):
            yield value[:at] + value[at + 1 :]
            yield [*value[: at + 1], *value[at:]]
            yield from ([*value[:at], other, *value[at + 1 :]] for other in tamperings(value[at]))
    elif isinstance(value, str):
        yield from (f"{value}*q", None, 7)
    elif isinstance(value, int):
        yield from (value + 1, value - 1, True, "1")
    else:
        yield from ("1", [1, 1])


def test_any_change_to_a_trace_is_rejected():
    text = "let X[i] = z*e[i]\nfor i in 1..1: X[i]*f[i]*q^(E[1,1]/2) == f[i]*e[i]"
    saved = json.loads(trace(text, gl(2), symbols="z").json())
    assert replay(json.dumps(saved))
    count = 0
    for other in tamperings(copy.deepcopy(saved)):
        try:
            outcome = replay(json.dumps(other))
        except QalgebraError:
            outcome = False
        # A second copy of a definition, or of the whole reduction, changes nothing that is shown.
        if outcome:
            (record, *more) = other["reductions"]
            assert more == [record] or set(record["definitions"]) == set(
                saved["reductions"][0]["definitions"]
            )
        count += not outcome
    assert count > 200


def test_a_trace_that_stops_early_is_rejected():
    saved = json.loads(trace("e[1]*f[1]", gl(2)).json())
    record = saved["reductions"][0]
    record["steps"], record["result"] = [], record["start"]
    assert "not normal" in replay(json.dumps(saved)).rejection


def test_the_checker_imports_neither_the_fast_product_nor_the_tracer():
    code = "import sys, qalgebra.rewriting.replay; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "qalgebra.rewriting.replay" in modules
    assert not any(name in modules for name in ("qalgebra.algebra", "rewriting.steps", "rewriting.traces"))


def test_traces_on_the_command_line(tmp_path):
    saved = tmp_path / "trace.json"
    outcome = run(
        "prove", "for i in 1..n-1: comm(e[i], f[i]) == qint(h[i])", "--n", "2..3", "--trace", "--json"
    )
    assert (outcome.status, outcome.err) == (0, "proved for n = 2..3 (3 instances)\n")
    saved.write_text(outcome.out, encoding="utf-8")
    assert run("rules", "replay", saved).out.count("left - right = 0") == 3
    saved.write_text(outcome.out.replace("qint(h[i])", "qint(-h[i])"), encoding="utf-8")
    assert run("rules", "replay", saved).status == 1
    saved.write_text(outcome.out[:-20], encoding="utf-8")
    assert run("rules", "replay", saved).status == 2
    assert run("prove", "e[1]*f[1] == f[1]*e[1]", "--n", 2, "--trace").status == 1


def test_latex_has_one_tagged_row_for_each_step():
    traced = trace("e[1]^2*f[1]^2", gl(2))
    latex = traced.latex()
    assert latex.count(r"\tag{") == latex.count("&= ") == len(traced.reductions[0].steps) > 5
    assert latex.count("{") == latex.count("}")


@pytest.mark.parametrize("text", ["R", "T[1](e[1])", "L^-1", "legs(e[1] ⊗ f[1], 2, 1)"])
def test_what_cannot_be_traced_says_so(text):
    with pytest.raises(QalgebraError, match="cannot be traced"):
        trace(text, gl(2))


def sinks(graph):
    return [node for node in graph if not graph.out_degree(node)]


@pytest.mark.parametrize(
    "text", ["e[2]*e[1]*f[1]", "E[2,3]*E[1,3]*E[1,2]", "e[1]*E[1,1]*f[1]", "e[1]*f[1] ⊗ 1"]
)
def test_the_one_sink_is_the_normal_form(text):
    U = gl(3)
    graph = rewriting_graph(text, U)
    assert networkx.is_directed_acyclic_graph(graph)
    (sink,) = sinks(graph)
    assert sink == trace(text, U).reductions[0].result
    assert all(U(node) == U(text) for node in graph)


def test_a_graph_shows_every_path():
    assert len(rewriting_graph("y^2*x^2", load_algebra("quantum-plane"))) == 6
    assert sorted(sinks(rewriting_graph("x*y*x", algebra_of(NOT_CONFLUENT)))) == ["x", "x^2"]
    with pytest.raises(LimitError):
        rewriting_graph("y^9*x^9", load_algebra("quantum-plane"))


def test_dot_quotes_users_text():
    assert '"a\\"\\\\ " -> "b" [label="x"];' in to_dot(networkx.DiGraph([('a"\\\n', "b", {"label": "x"})]))


def test_claims_are_ordered_and_marked_by_what_they_rest_on():
    from qalgebra.api.proving import user_claims
    from qalgebra.api.runs import Run
    from qalgebra.errors import Source

    order = []
    report = Run(2).decide(user_claims(Source("input", CLAIMS), None), lambda name, *_: order.append(name))
    assert order == ["base", "middle", "top", "apart"]
    assert [verdict.rests_on_failed for verdict in report] == [("base",), ("base",), (), ()]
    assert sorted(claim_graph(CLAIMS).edges) == [("base", "middle"), ("middle", "top")]
    assert networkx.has_path(claim_graph(), "rules-derived", "antipode-on-ehat")


@pytest.mark.parametrize(("required", "errors"), [("top", 3), ("base", 1), ("nothing", 1)])
def test_a_bad_requirement_is_an_error_of_its_claim(required, errors):
    text = CLAIMS.replace("claim base", f"claim base\n  requires {required}")
    report = prove_all(text, n=2)
    assert [verdict.status for verdict in report].count("error") == errors
    assert report["apart"]
    with pytest.raises(QalgebraError, match=r"rests on itself|is no claim"):
        claim_graph(text)
