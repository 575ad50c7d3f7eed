import pytest

from qalgebra import QalgebraError, gl

U = gl(3)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("-q^2", "0 - q*q"),
        ("2^3^2", "512"),
        ("q**-1*q", "1"),
        ("6/2/3", "1"),
        ("e[1]/K[1]", "e[1]*q^(-h[1])"),
        ("q^2/(q + 1)", "q - 1 + 1/(q + 1)"),
        ("K[1]^(1/2)", "q^((E[1,1] - E[2,2])/2)"),
        ("e[1] ox f[1]*q + 1", "q*(e[1] ⊗ f[1]) + 1 ⊗ 1"),
        ("sum(k for k in 1..n if k != 2)", "4"),
        ("sum(e[k] for k in 3..2) + prod(e[k] for k in 3..2)", "1"),
        ("prod(e[k] for k in 1..2)", "e[1]*e[2]"),
        ("sum(e for e in 1..2)", "3"),
        ("e[1] if 1 < 2 <= 2 and not (n == 4 or n > 5) else e[99]", "e[1]"),
        ("rho(1) + min(2, 1/2) + max(1, 2) + delta(1, 1) + abs(-2) + div(7, 2)", "19/2"),
        ("(-1)^-3", "-1"),
        ("qint(h[1])", "comm(e[1], f[1])"),
        ("comm(e[1], e[2], 1/q)", "E[1,3]"),
        ("embed(n*rho(1), n-1)", "1"),
        ("embed(C[1], 2)", "qtrace(block(A, 2))"),
        ("embed(Delta(e[1]), 2)", "Delta(e[1])"),
        ("Delta(2)", "2 ⊗ 1"),
        ("flip(e[1] ⊗ f[1])", "legs(e[1] ⊗ f[1], 2, 1)"),
        ("transpose(L)[1,2]", "Ehat[1,2]"),
        ("9" * 5000 + " + 1", "10^5000"),
    ],
    ids=lambda text: text[:40],
)
def test_meaning(text, same):
    assert U(text) == U(same) == U(str(U(text)))


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("e[1] + x", "unknown name x", 8),
        ("Ehatt[1,2]", "did you mean Ehat", 1),
        ("2*e[3]", "the index 3 is outside 1..2", 3),
        ("E[0,1]", "the index 0 is outside 1..3", 1),
        ("E[1]", "takes 2 indices", 1),
        ("e[1/2]", "must be an integer", 3),
        ("e", "needs indices", 1),
        ("q(2, 3)", "not a function", 1),
        ("q[1]", "takes no indices", 1),
        ("S(e[1], 1, 2)", "wrong arguments for S", 1),
        ("qint(S)", "function", 1),
        ("q^1/2", r"q\^\(1/2\) or \(q\^1\)/2", 1),
        ("3*q^-h[1]/2", "two readings", 3),
        ("q^(h[1]/4)", "multiples of 1/2", 1),
        ("q^e[1]", "linear", 1),
        ("e[1]^(1/2)", "must be an integer", 1),
        ("2^h[1]", "power of q", 1),
        ("1/e[1]", r"cannot divide by E\[1,2\]", 3),
        ("1/(q - q)", "division by zero", 3),
        ("e[1] + e[1] ⊗ 1", "numbers of legs differ", 1),
        ("A + block(A, 2)", "sizes", 1),
        ("A ⊗ 1", "not a matrix", 1),
        ("(1 < 2) + 1", "condition is not a number", 1),
        ("1 if 2 else 3", "expected a condition", 6),
        ("1 if q > 0 else 3", "rational number", 6),
        ("sum(1 for n in 1..2)", "reserved", 11),
        ("sum(1 for k in 1..10^12)", "past the limit", 7),
        ("2 1", "unexpected", 3),
        ("(e[1]", "never closed", 1),
        ("e[1] +", "ends too soon", 7),
        ("__import__", "unexpected character", 1),
    ],
)
def test_errors_name_the_cause_and_the_place(text, message, column):
    with pytest.raises(QalgebraError, match=message) as caught:
        U(text)
    assert caught.value.place.column == column


@pytest.mark.parametrize("text", ["(" * 100_000, "-" * 5000 + "1", "2^" * 5000 + "1"], ids=len)
def test_deep_nesting_is_an_error(text):
    with pytest.raises(QalgebraError):
        U(text)
