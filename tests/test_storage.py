import copy
import json
import os
import random
from pathlib import Path

import pytest
from samples import random_expression

from qalgebra import AlgebraError, ParseError, QalgebraError, gl, load, load_algebra, save
from qalgebra.api.storage import _checksum

U = gl(3)
VERSION_1 = Path(__file__).parent / "fixtures" / "version-1.json"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "value.json"


def test_round_trip(path):
    chance = random.Random(1)
    values = [U(0), U("0 ⊗ 1"), U("E*e[1]/(q^E + 1)", "E"), U.Abar, U("Delta(L)"), gl(1)("10^5000*E[1,1]")]
    for algebra in (U, gl(parity="101")):
        values += [algebra(random_expression(chance, 3)) for _ in range(5)]
        values.append(values[-1].coproduct())
    for x in values:
        save(x, path)
        y = load(path, x.algebra)
        assert y == x and type(y) is type(x) and getattr(y, "legs", 0) == getattr(x, "legs", 0)


def test_what_a_value_knows_of_itself_is_kept(path):
    save(U.A, path)
    assert load(path).qtrace() == U.C[1]
    save(U("legs(e1 ⊗ f1, 1, 2)"), path)
    assert load(path) * U("1 ⊗ 1 ⊗ e1") == U("e1 ⊗ f1 ⊗ e1")


def test_version_1_still_loads():
    assert load(VERSION_1) == U("matrix(z*q^(a/2)*Eprime[3,1]*K[1] ⊗ e[i]/(q + j) for i, j in 1..2)", "a z")


def test_another_algebra_is_refused(path):
    with pytest.raises(AlgebraError, match=r"gl\(3\), not of gl\(2, 1\)"):
        load(VERSION_1, gl(2, 1))
    rules = "algebra mine\ngenerator x, y\nrelation r: y*x == q*x*y\nrule r: y*x -> q*x*y\n"
    save(load_algebra(rules)("y*x"), path)
    commented = load_algebra("# mine\n" + rules)
    assert load(path, commented) == commented("q*x*y")
    with pytest.raises(AlgebraError, match="pass that algebra"):
        load(path)
    with pytest.raises(AlgebraError, match="other rules"):
        load(path, load_algebra(rules.replace("q*", "2*")))
    plane = load_algebra("quantum-plane")
    save(plane("y*x"), path)
    assert load(path) == plane("y*x")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "newer"),
        ("q + 2", "q + 3", "damaged"),
        ("}", "", "damaged"),
        ("qalgebra-value", "other", "not a file that qalgebra saved"),
        ("{", "[" * 100_000, "damaged"),
    ],
    ids=lambda text: text[:20],
)
def test_damage_is_named(path, old, new, message):
    path.write_text(VERSION_1.read_text().replace(old, new, 1))
    with pytest.raises(ParseError, match=message):
        load(path)


def test_any_document_loads_or_gets_one_of_our_errors(path):
    original = json.loads(VERSION_1.read_text())
    del original["sha256"]
    junk = [
        None,
        True,
        -1,
        0,
        10**30,
        0.5,
        "",
        "x",
        "1/0",
        "E",
        "q(2)",
        "__import__('os')",
        [],
        [[]],
        {},
        ["q"],
    ]
    chance, refused = random.Random(2), 0
    for _ in range(300):
        document = copy.deepcopy(original)
        holder, key = document, chance.choice(["matrix", "matrix", *document])
        while isinstance(holder[key], (dict, list)) and holder[key] and chance.random() < 0.85:
            holder = holder[key]
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = chance.choice(junk)
        path.write_text(json.dumps({**document, "sha256": _checksum(document)}))
        try:
            assert str(load(path))
        except QalgebraError:
            refused += 1
    assert refused > 200


def test_an_interrupted_save_leaves_the_old_file(path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    save(U.e[1], path)
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        save(U.f[1], path)
    assert load(path) == U.e[1] and list(path.parent.iterdir()) == [path]
    with pytest.raises(ParseError, match="cannot write"):
        save(U.e[1], path / "below")
