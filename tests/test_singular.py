"""The export to Singular, and the benchmark's comparison with what Plural computes from it."""

import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from qalgebra import gl, load_algebra
from qalgebra.algebra.singular import PluralRing, singular_source
from qalgebra.errors import AlgebraError

BENCHMARKS = Path(__file__).resolve().parents[1] / "benchmarks"
needs_singular = pytest.mark.skipif(not shutil.which("Singular"), reason="Singular is not installed")

ODD_FIELD = """
algebra awkward
symbols z
generator size
generator x
generator y
rule a: x*size -> q^(1/2)/2*size*x
rule b: y*size -> 2*q^(-1/2)*size*y
rule c: y*x -> q^(1/2)/2*x*y + 30000000000*z/(3 + q)*size
"""


def singular(text):
    done = subprocess.run(["Singular", "-q", "--no-rc"], input=text + "quit;", capture_output=True, text=True)
    return done.stdout.split()


def test_the_export_has_local_rules_and_no_half_powers():
    source = singular_source(gl(3))
    assert "(0,q), (Eprime_2_1,Eprime_3_1,Eprime_3_2,K1,K1inv,K2,K2inv,E_1_2,E_1_3,E_2_3)" in source
    assert "ideal inverses = K1*K1inv - 1, K2*K2inv - 1;" in source


@pytest.mark.parametrize(
    ("algebra", "reason"),
    [
        (lambda: gl(1, 1), "a rule rewrites"),
        (lambda: gl(1), "no generators"),
        (lambda: load_algebra("algebra a\ngenerator x\ngenerator y\nrule r: y*x -> 1"), "not a multiple"),
        (lambda: load_algebra("algebra a\ngenerator x\nrule r: x^3 -> 1"), "not a pair"),
        (
            lambda: load_algebra("algebra a\nsymbols s\ngenerator x\ngenerator y\nrule r: y*x -> q^s*x*y"),
            "exponent",
        ),
    ],
)
def test_what_is_no_g_algebra_is_refused(algebra, reason):
    U = algebra()
    with pytest.raises(AlgebraError, match=reason):
        singular_source(U)


@needs_singular
@pytest.mark.parametrize(
    ("rules", "n", "basis"),
    [
        ("gl", 3, 0),
        ("gl", 4, 1),
        ("classical-gl", 3, 0),
        ("two-parameter-gl2", None, 0),
        (ODD_FIELD, None, 0),
    ],
    ids=range(5),
)
def test_plural_multiplies_as_we_do(rules, n, basis):
    U, chance = load_algebra(rules, n), random.Random(0)
    ring, product = PluralRing(U, basis), U.bases.products[basis]
    tests = []
    for _ in range(6):
        chosen = [chance.randrange(len(ring.names)) for _ in range(5)]
        factors = [dict([ring.term([int(k == at) for k in range(len(ring.names))])]) for at in chosen]
        ours = factors[0]
        for factor in factors[1:]:
            ours = product(ours, factor)
        theirs, text = "*".join(ring.names[at] for at in chosen), ring.polynomial(ours)
        tests += [f"reduce({theirs} - {sign}({text}), inverses) == 0;" for sign in ("", "2*")]
    assert singular(ring.source() + "\n".join(tests)) == ["1", "0"] * 6


@needs_singular
def test_a_row_of_the_benchmark_fails_when_the_results_differ(tmp_path):
    def bench(*options):
        command = [sys.executable, BENCHMARKS / "compare.py", "W1:10", "--repeats", "1", *options]
        return subprocess.run(command, capture_output=True, text=True)

    done = bench()
    assert (done.returncode, "| 66 terms |" in done.stdout, "| yes |" in done.stdout) == (0, True, True)
    wrong = tmp_path / "wrong"
    wrong.write_text('#!/bin/sh\nSingular "$@" | sed "2s/q^2/q^3/"\n')
    wrong.chmod(0o755)
    done = bench("--singular", wrong)
    assert (done.returncode, "| NO |" in done.stdout) == (1, True)
