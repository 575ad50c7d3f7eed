import subprocess
import sys
from dataclasses import asdict

import pytest
from commands import run

from qalgebra import LimitError, clear_caches, gl, limits, q, qint

PAST_A_LIMIT = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
from qalgebra import LimitError, gl
for text in [
    "q^(10^12) + 1", "2^2^2^2^2^2", "(e[1]+f[1])^4294967296", "qfact(10^9)", "(" * 100_000, "{" * 100_000,
    "9" * 4_000_000, "1 " * 11_000_000, " ⊗ ".join(["(e1 + f1)"] * 40), "(e1^100000)^100000",
    "matrix(1 for i, j in 1..9999)", "qbinom(10^6, 10^3)", "(a + b + q)^5000",
]:
    try:
        print(gl(2)(text, "a b"))
    except LimitError:
        print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_refusals_fit_in_two_gigabytes():
    done = subprocess.run([sys.executable, "-c", PAST_A_LIMIT], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout) == (0, "refused\n" * 13), done.stderr[-500:]


def test_real_use_is_below_the_limits():
    U = gl(2)
    assert U("e[1]*f[1]^2000").coefficient("f[1]^1999*K[1]") == qint(2000) * q**-1999 / (q - 1 / q)
    assert U("+".join(["q"] * 50_000)) == 50_000 * q
    assert U("(1 + q*" * 90 + "1" + ")" * 90) * (q - 1) == q**91 - 1
    assert gl(100)("[E[1,100], E[100,99]]") != 0 and gl(100)("[e1,f1] - [h1]_q") == 0


@pytest.mark.parametrize(
    ("limit", "arguments"),
    [
        ("rank=2", ["normal", "1", "--n", 3]),
        ("exponent=3", ["normal", "e1^4", "--n", 2]),
        ("nesting=2", ["normal", "(((1)))", "--n", 2]),
        ("input_size=10", ["normal", "1 + 1 + 1 + 1", "--n", 2]),
        ("terms=3", ["normal", "(e1 + f1) ⊗ (e1 + f1)", "--n", 2]),
        ("instances=50", ["prove", "for i in 1..60: i == i", "--n", 2]),
        ("dimension=7", ["module", "2,1,0"]),
    ],
)
def test_each_limit_can_be_changed(limit, arguments):
    before = asdict(limits)
    assert run(*arguments).status == 0
    outcome = run(*arguments, "--limit", limit)
    assert outcome.status == 2 and limit.partition("=")[0] in outcome.err
    assert asdict(limits) == before


@pytest.mark.parametrize(
    "option", [("--limit", "x=1"), ("--limit", "rank=0"), ("--timeout", "nan"), ("--n", 100_000)]
)
def test_bad_options(option):
    assert run("normal", "1", "--n", 2, *option).status == 2
    with pytest.raises(LimitError):
        limits.rank = "many"


def test_too_many_instances_are_refused_before_the_work():
    outcome = run("prove", "for i in 1..10^4, j in 1..10^4 - i: 1/(j - 2) != 0", "--n", 2)
    assert outcome.status == 2 and "instances = " in outcome.err
    assert gl(2)("sum(1 for i in 1..600, j in i..3, k in 1..2)") == 12


def test_an_interruption_leaves_the_caches_sound():
    text = "(e1 + e2 + f1 + f2)^5 - S(E13^2 E31^2)"
    expected = str(gl(3)(text))
    clear_caches()
    for seconds in (0.002, 0.005, 0.01, 0.02, 0.1):
        outcome = run("prove", f"{text} + (e1 + f1 + e2 + f2)^500 == 0", "--n", 3, "--timeout", seconds)
        assert outcome.status == 2 and "timeout" in outcome.err and not outcome.out
    assert str(gl(3)(text)) == expected
