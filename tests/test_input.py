"""Input as people type, paste and save it."""

import codecs
import random

import pytest
from commands import run

from qalgebra import ParseError, QalgebraError, gl, prove, prove_all, symbols

U = gl(3)

SPELLINGS = [
    ("e1 f1", "e[1]*f[1]"),
    ("e_1 f_1", "e[1]*f[1]"),
    ("e_1f_1^2", "e[1]*f[1]^2"),
    ("qe1f[1]^2", "q*e[1]*f[1]^2"),
    ("2e1", "2*e[1]"),
    ("E_{12}E_{2,3}E31 E_21", "E[1,2]*E[2,3]*E[3,1]*E[2,1]"),
    (r"E'_{13} + 2E_{31}' + 3E^{\prime}_{13}", "4*Eprime[1,3] + 2*Eprime[3,1]"),
    ("q^{-1} + q**-1 + q^{h_1/2}", "2/q + q^(h[1]/2)"),
    ("K^{-1}_1e^2_1f_1^{}E^{2}_{13}", "K[1]^-1*e[1]^2*f[1]*E[1,3]^2"),
    (r"\frac{K_1 - K_1^{-1}}{q - q^{-1}} e_1", "comm(e[1], f[1])*e[1]"),
    (r"\frac12 e_1 + \dfrac{1}{q}(f_1)^2", "e[1]/2 + f[1]^2/q"),
    (r"\Delta(e_1) - e_1\otimes f_1", "Delta(e[1]) - e[1] ⊗ f[1]"),
    (r"\Delta^{T}(e_1)", "DeltaT(e[1])"),
    (r"\hat{E}_{12}\tilde{A}_{12}\bar A_{21}", "Ehat[1,2]*Atilde[1,2]*Abar[2,1]"),
    (r"$\left( e_1 + 1 \right)\cdot\left\{ f_1 \right\}$", "(e[1] + 1)*f[1]"),
    (r"\[ e_1\,f_1. \]", "e[1]*f[1]"),
    ("[e1,f1]", "e[1]*f[1] - f[1]*e[1]"),
    ("[e1,e2]_q", "e[1]*e[2] - q*e[2]*e[1]"),
    ("[e_1,e_2]_{q^{-1}}", "E[1,3]"),
    ("q[e1,[e2,f2]][e1,f1]", "q*comm(e[1], comm(e[2], f[2]))*comm(e[1], f[1])"),
    ("e1[3]_qf1 + [3]_q! + [h1]_{q}", "qint(3)*e[1]*f[1] + qfact(3) + qint(h[1])"),
    ("e_1^2e_2 - [2]_qe_1e_2e_1 + e_2e_1^2", "0"),
    ("Δ(e₁)·q⁻¹ − E₁₂² ⊗ 1", "Delta(e[1])/q - E[1,2]^2 ⊗ 1"),
    ("Ã₁₂\u00a0+\u202fÊ₁,₂", "Atilde[1,2] + Ehat[1,2]"),
    ("0.5 + .25 + 0.1", "17/20"),
    ("sum(S(e_i, leg=1) if i = j else 0 for i, j in 1..2 if 1 < 2j < 3 or i = 0)", "S(e[1])"),
    ("q^0.5", "q^(1/2)"),
    ("q(e1 + 1)^2", "q*(e[1] + 1)^2"),
    ("(e1)(f1)^2 e[1](f1)", "e[1]*f[1]^2*e[1]*f[1]"),
    ("q^2(e1 + 1) + q^2 h1", "q^2*(e[1] + 1) + q^2*h[1]"),
    ("S^{-1}(e_1) + S^2(f1)", "Sinv(e[1]) + S(S(f[1]))"),
    ("(A^2)_{12}", "(A^2)[1,2]"),
    (
        r"sum(\delta_{ij}e_if_j + E_{i,j+1} for i, j in 1..2)",
        "sum(e[i]*f[i] + E[i,2] + E[i,3] for i in 1..2)",
    ),
    (r"(\begin{pmatrix} 1 & e_1 \\ 0 & q \end{pmatrix}^2)[1,2]", "(1 + q)*e[1]"),
]


@pytest.mark.parametrize(("typed", "clean"), SPELLINGS)
def test_spelling(typed, clean):
    assert U(typed) == U(clean)


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("1/2q", r"\(1/2\)\*q or 1/\(2\*q\)", 1),
        ("e1/q f1", "two readings", 1),
        ("1/q(e1)", "two readings", 1),
        ("f1/K1e1", "two readings", 1),
        ("q^12e1", r"q\^12\*e\[1\] or q\^1\*2\*e\[1\]", 1),
        ("q^2h1", r"q\^2\*h\[1\] or q\^\(2\*h\[1\]\)", 1),
        ("q^-2E[1,1]", "two readings", 1),
        ("sum(q^2i for i in 1..2)", "two readings", 5),
        ("sum(q^2(i + 1) for i in 1..2)", "two readings", 5),
        ("e1q^h1/2", "two readings", 1),
        ("[e1 + f1]", "two readings", 1),
        (r"2\frac{1}{2}", "two readings", 1),
        ("[2]_{q^2}", "only q", 4),
        ("A^2[1,2]", "write \\(A", 4),
        ("sum(A^{2}[i,i] for i in 1..2)", "two readings", 10),
        ("2[1,2]", "needs an operator", 2),
        ("A^2_{12}", "two readings", 4),
        ("A^{2}_{12}", "two readings", 6),
        ("1 if [2]_q!=2 else 0", "two readings", 11),
        ("sum(1 for i, j in 1..3 if 1 < i j < 3)", "two readings", 35),
        ("q[1,2]", "takes no indices", 1),
        ("E123", "ambiguous", 1),
        ("sum(e_ij for i, j in 1..2)", "unknown name e_ij", 5),
        ("sum(e_{ij} for i, j in 1..2)", "ambiguous", 5),
        ("F1", "did you mean f", 1),
        ("qq", "unknown name qq", 1),
        ("1 000", "write \\*", 3),
        (r"e_1 \\ f_1", "write \\*", 8),
        (r"\Delta(e₁) · \foo", r"\\foo is not understood", 14),
        (r"\hat{E}_{12} + \tilde{E}_{14}", "outside 1..3", 16),
        (r"\sum_k e_k", "write sum", 1),
    ],
)
def test_refusal(text, message, column):
    with pytest.raises(QalgebraError, match=message) as caught:
        U(text)
    assert caught.value.place.column == column


def test_digits_run_together_are_refused_from_rank_ten():
    V = gl(12)
    for text in ("E12", "E_{12}", "E112"):
        with pytest.raises(ParseError, match="ambiguous from n = 10"):
            V(text)
    assert V("e11 E_{1,12}") == V.e[11] * V.E[1, 12]


def test_a_declared_name_keeps_its_meaning():
    assert U("e1 + e_{2} + e2", symbols="e1 e_2") == sum(symbols("e1 e_2")) + U.e[2]
    assert prove("let E12 = 5\nlet g(f1) = f1^2\nE12 + g(e1) = 5 + e[1]^2", n=2)
    assert prove("let comm(x, y) = 0\nlet qint(x) = 0\n[e1,f1] + [1]_q = e1 f1 - f1 e1 + 1", n=2)


def test_a_bracket_of_odd_elements_has_two_readings():
    assert gl(2, 1)("[e1,f1]") == gl(2, 1)("comm(e[1], f[1])")
    with pytest.raises(QalgebraError, match=r"comm.*scomm"):
        gl(2, 1)("[e2,f2]")


def test_identities_as_typed():
    assert prove("for i in 1..n-1: $S(e_i) = -q^{-1}e_i$", n="2..3").instances == 3
    assert prove("for i, j in 1..2 if i = j: E_ij = E_ji", n=2).instances == 2
    assert prove("e1 f1 ≠ f1 e1", n=2)
    assert prove("e1 f1 = f1 e1", n=2).status == "refuted"
    assert prove("e1 e2 = q^-1 e2 e1 + E13", n="2..3").scope.ranks == (3,)
    assert run("normal", "-e1", "--n", 2).out == "-E[1,2]\n"
    assert run("prove", "--n", 2, "-q e1 = S(e1) q^2").status == 0


FILE = """\
# Précis, naïve

claim a "Résumé"   \n\
\tfor i in 1..n-1:
\t\tS(e[i]) ==
\t\t  -e[i]/q
e1 f1 = f1 e1   # wrong
e1 f1
  - f1 e1 = [h1]_q"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_files_read_alike(tmp_path, encoding, newline):
    path = tmp_path / "file"
    path.write_bytes(FILE.replace("\n", newline).encode(encoding))
    found = [(verdict.id, verdict.title, verdict.status) for verdict in prove_all(path, n=2)]
    assert found == [("a", "Résumé", "proved"), ("line-7", "", "refuted"), ("line-8", "", "proved")]


@pytest.mark.parametrize("data", [b"", b"# nothing\n", b"let x = 1", b"1 == 1\0", codecs.BOM_UTF16_LE + b"1"])
def test_a_file_with_no_identity_is_an_error(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    assert run("prove", tmp_path / "file", "--n", 2).status == 2


@pytest.mark.parametrize("bad", ["(e1 == e1", "e1 == (e1", "e1 == e1 +", "e1 == e1)", "let x = (", "e1 == ?"])
def test_a_bad_line_hides_no_other(bad):
    lines = f"1 == 1\n{bad}\n1 == 2"
    assert [verdict.status for verdict in prove_all(lines, n=2)] == ["proved", "error", "refuted"]


def test_an_unreadable_definition_does_not_expose_an_earlier_one():
    assert [v.status for v in prove_all("let x = 1\nlet x = 2 ?\nx == 1", n=2)] == ["error", "error"]


def test_a_pasted_display_is_one_identity():
    assert prove("\\begin{align*}\n e_1 f_1 &= f_1 e_1 \\\\\n &\\quad + [h_1]_q\n\\end{align*}", n=2)
    assert prove_all("e1 = e1\n  = f1", n=2)[0].status == "error"


PIECES = [
    *[
        "e1",
        "f_1",
        "E_{12}",
        "E'",
        "E",
        "A",
        "K1",
        "h1",
        "q",
        "n",
        "i",
        "S",
        "2",
        "12",
        "0.5",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "_",
        "_q",
        "^",
        "*",
        "/",
        "+",
        "-",
        ",",
        "=",
        "==",
        "!=",
        ":",
        "..",
        "!",
        "$",
        "&",
        "⊗",
        "²",
        "₁",
        "Δ",
        "'",
        "#",
        '"',
    ],
    *[
        r"\frac",
        r"\hat",
        r"\left(",
        r"\right)",
        r"\\",
        r"\begin{pmatrix}",
        r"\end{pmatrix}",
        r"\delta_",
        r"sum(",
        r"comm(",
        r"qint(",
        r"leg=",
        r"R",
    ],
    *(" ", "\n", " for i in 1..2", " if ", " else ", "let ", "claim ", "\0", "\ud800"),
]


def mutated(chance, text):
    for _ in range(chance.randint(1, 3)):
        start = chance.randint(0, len(text))
        text = text[:start] + chance.choice(["", *PIECES]) + text[start + chance.randint(0, 2) :]
    return text


def random_text(chance):
    if chance.random() < 0.4:
        return "".join(chance.choices(PIECES, k=chance.randint(1, 6)))
    return mutated(chance, chance.choice([typed for typed, _ in SPELLINGS if "A" not in typed]))


def test_any_text_gives_a_value_or_one_of_our_errors():
    chance, values = random.Random(7), 0
    for _ in range(1200):
        text = random_text(chance)
        try:
            value = U(text)
        except QalgebraError as error:
            assert str(error)
        else:
            values += 1
            assert value.latex()
    assert values > 50


def test_any_file_gives_verdicts_or_one_of_our_errors():
    chance = random.Random(7)
    for _ in range(200):
        try:
            assert len(prove_all(mutated(chance, FILE), n=2))
        except QalgebraError as error:
            assert str(error)


@pytest.mark.parametrize("text", ["e_1^{(2)}", "e^{(2)}_1", "e₁⁽²⁾", "A^{(n-1)}", "q^{2}^{3}", "q² ³"])
def test_superscripts_that_may_be_no_plain_power_are_refused(text):
    with pytest.raises(QalgebraError, match="several readings"):
        gl(3)(text)
