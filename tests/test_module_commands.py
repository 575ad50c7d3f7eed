"""The commands `module` and `wigner`."""

import csv
import io
import json

import pytest
from commands import run


def as_json(*arguments):
    outcome = run(*arguments, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def flattened(value, path=()):
    if not isinstance(value, (dict, list)):
        return {} if value is None else {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, item in items for at, leaf in flattened(item, (*path, key)).items()}


def by_labels(rows):
    return {json.dumps(labels): value for *labels, value in rows}


def comparable(case):
    """The values of a case by their place, whatever the order of its rows."""
    fields = {name: case[name] for name in ("q", "n", "Lambda", "dim", "qdim", "C", "Ctilde")}
    fields["e"] = {m: by_labels(rows) for m, rows in case["e"].items()}
    fields["branches"] = {str(branch["Lambda0"]): branch for branch in case["branches"]}
    return flattened(fields)


def test_reference_values(reference):
    for case in reference("gt_values.json")["cases"]:
        arguments = (",".join(map(str, case["Lambda"])), "--q", case["q"])
        found = as_json("module", *arguments) | as_json("wigner", *arguments)
        assert comparable(found) == pytest.approx(comparable(case), rel=1e-9, abs=0)
        for name in {"wigner", "wigner_pseudo"} & set(case):
            assert by_labels(found[name]) == pytest.approx(by_labels(case[name]), rel=1e-9, abs=0)


@pytest.mark.parametrize("text", ["-1,-1,-3", "(-1, -1, -3)", "[-1,-1,-3]", " −1, −1, −3 "])
def test_ways_to_write_a_weight(text):
    found = as_json("module", text)
    assert (found["Lambda"], found["dim"]) == ([-1, -1, -3], 6)


def test_exact_values_are_text_and_undefined_ones_are_null():
    assert as_json("module", "2,0")["e"]["1"][0] == [[[2, 0], [1]], [[2, 0], [2]], "sqrt(qint(2))"]
    assert as_json("module", "2,0", "--root-free")["f"]["1"][0] == [[[2, 0], [2]], [[2, 0], [1]], "1"]
    assert as_json("wigner", "0,0,0")["branches"][0]["mu"] == [None, "0"]


def test_csv_and_latex():
    rows = list(csv.reader(io.StringIO(run("wigner", "1,0", "--q", 2, "--format", "csv").out)))
    assert rows[0] == ["i", "source", "target", "value"]
    assert by_labels(rows)['["1", "1,0;0", "2,0;1"]'] == str(0.8**0.5)
    latex = run("module", "2,0", "--format", "latex", "--element", "e[1]^1").out
    assert r"e[1]\textasciicircum{}1 & $(2,0;1)$ & $(2,0;2)$ & $\sqrt{[2]_q}$ \\" in latex
    assert latex.count(r"\begin{tabular}") == latex.count(r"\end{tabular}") == 5


def test_single_coefficients():
    source = ("--source", "1000000000,0;5", "--component", 1)
    assert run("wigner", "1000000000,0", *source, "--target", "1000000001,0;6", "--q", 2).out.startswith(
        "0.99987"
    )
    assert run("wigner", "1000000000,0", *source, "--target", "1000000001,0;5").out == "0\n"
    assert (
        as_json("wigner", "1,0", "--source", "1,0;0", "--component", 1, "--target", "1,-1;-1")["value"]
        == "-1"
    )
    assert len(as_json("wigner", "1,0", "--target", "2,0;1")["wigner"]) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("module 0,1", "not dominant"),
        ("module 1,0 --n 3", "has 3 entries"),
        ("wigner 1,0 --parity 01", "no odd index"),
        ("module 1,,0", "cannot read"),
        ("module 1.5,0", "cannot read"),
        ("module 1000,500,0", "has dimension 125,751,501"),
        ("wigner 1000,500,0", "has dimension 125,751,501"),
        ("module 1,0 --q -1", "above 0"),
        ("module 1,0 --q inf", "above 0"),
        ("module 1,0 --element A", "takes an element"),
        ("module 1,0 --json --format csv", "either"),
        ("wigner 1,0 --source 2,0;1", "top row"),
        ("wigner 1,0 --component 0", "outside 1..2"),
        ("wigner 1,0 --phase paper", "goes with --times"),
        ("wigner 1,0 --times 1,0,0", "has 2 entries"),
    ],
)
def test_bad_input(arguments, message):
    outcome = run(*arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
