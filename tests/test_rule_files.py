"""Users' algebras: loading, completion, and verdicts that say no more than the rules allow."""

import pickle
import random
import subprocess
import sys
from math import factorial

import pytest
from commands import run
from conformance import check_hopf, check_ring, check_value
from rule_texts import (
    BRAID,
    CLIFFORD,
    EXAMPLES,
    NOT_CONFLUENT,
    algebra_of,
    changed,
    shipped_text,
    text_of,
    without,
)

from qalgebra import (
    AlgebraError,
    QalgebraError,
    RuleError,
    check_rules,
    complete_rules,
    gl,
    load_algebra,
    prove,
)
from qalgebra.algebra.straightening import FastStraightener
from qalgebra.rewriting.display import rule_text, words_text
from qalgebra.scalars.scalar import ONE

HECKE = (
    "generator for i in 1..n-1: T[i]; "
    "relation quadratic for i in 1..n-1: (T[i] - q)*(T[i] + 1/q) == 0; "
    "relation braid for i in 1..n-2: T[i]*T[i+1]*T[i] == T[i+1]*T[i]*T[i+1]; "
    "relation far for i in 1..n-1, j in i+2..n-1: T[i]*T[j] == T[j]*T[i]"
)
ALGEBRAS = {
    **{name: lambda name=name: load_algebra(name, EXAMPLES[name]) for name in EXAMPLES},
    "hecke": lambda: algebra_of(HECKE, 4),
    "clifford": lambda: algebra_of(CLIFFORD),
    "taft": lambda: algebra_of(
        "generator g; invertible; generator x; relation g: g^4 == 1; relation x: x^2 == 0; "
        "relation gx: x*g == -g*x"
    ),
    "redundant": lambda: algebra_of("generator x, y, z; rule z: z -> x + y; rule yx: y*x -> q*x*y"),
    "jordan": lambda: algebra_of("generator g; invertible; generator x; degree 4; rule a: x*g -> g*x + g^2"),
}


def normal_words(algebra, length):
    """The normal words with up to this many letters."""
    system, level, words = algebra.presentation.systems[0], [""], [""]
    for _ in range(length):
        longer = (word + letter for word in level for letter in system.alphabet.letters)
        level = [word for word in longer if not any(system.redexes(word))]
        words += level
    return words


def random_word(algebra, chance, length):
    return "".join(chance.choices(list(algebra.presentation.alphabet.letters), k=length))


@pytest.mark.parametrize("name", ALGEBRAS)
def test_conformance(name):
    algebra, chance = ALGEBRAS[name](), random.Random(name)
    system = algebra.presentation.systems[0]
    assert algebra.why_inconclusive() is None
    for _ in range(15):
        word = random_word(algebra, chance, 6)
        by_plain_rewriter = words_text(system.alphabet, system.reduce({word: ONE}), 0)
        assert algebra(system.alphabet.text(word, 0)) == algebra(by_plain_rewriter)
    x, y, z = (
        sum(algebra(system.alphabet.text(random_word(algebra, chance, 2), 0)) * k for k in (1, 2))
        for _ in "xyz"
    )
    check_ring(x, y, z)
    check_value(x * y + z)
    if "S" in algebra.presentation.rule_file.maps:
        check_hopf(x, y)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_pbw_file_gets_the_fast_product(name):
    assert isinstance(ALGEBRAS[name]().bases.products[0]._plain, FastStraightener)


def test_elements_pickle_into_another_process():
    values = [ALGEBRAS[name]()(text) for name, text in [("oscillator", "a[1]*ad[2]"), ("hecke", "T[2]*T[1]")]]
    code = "import pickle, sys; pickle.dump([x*x for x in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)"
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(values), capture_output=True, check=True
    )
    assert pickle.loads(done.stdout) == [x * x for x in values]


def test_a_changed_copy_of_gl_keeps_its_matrices():
    copy = load_algebra(shipped_text("gl") + "# a copy\n", 2)
    assert copy is not gl(2)
    assert str(copy.C[2]) == str(gl(2).C[2])
    assert pickle.loads(pickle.dumps(copy)) is copy


@pytest.mark.parametrize("parity", ["000", "0000", "0101"])
def test_completion_finds_the_shipped_rules(parity):
    completed = complete_rules(without(shipped_text("gl"), "rule "), parity=parity)
    systems = gl(parity=parity).presentation.systems
    shipped = {
        rule_text(system.alphabet, type(rule)("", rule.word, system.reduce(rule.replacement)), system.basis)
        for system in systems
        for rule in system.stated_rules()
    }
    assert completed
    assert set(completed.rules) == shipped


def test_a_completed_gl_loads_with_both_bases():
    U = load_algebra(complete_rules("gl", 3).text)
    assert str(U("E[1,3]*Eprime[3,1]*E[3,1]")) == str(gl(3)("E[1,3]*Eprime[3,1]*E[3,1]"))
    assert U.why_inconclusive() is None


def test_gl_2_2_is_larger_without_the_quartic_relations():
    U = load_algebra(without(without(shipped_text("gl"), "rule "), "relation quartic"), parity="0011")
    assert prove("scomm(e[2], E[1,4]) == 0", algebra=U).status == "refuted"
    assert prove("scomm(e[2], E[1,4]) == 0", parity="0011")


@pytest.mark.parametrize("n", [3, 4, 5])
def test_a_hecke_algebra_has_dimension_n_factorial(n):
    algebra = load_algebra(complete_rules(text_of(HECKE), n).text)
    assert len(normal_words(algebra, n * n)) == factorial(n)


def test_completing_twice_changes_nothing():
    once = complete_rules(text_of(NOT_CONFLUENT))
    assert once.rules == ("x^2 -> x", "x*y -> x", "y*x -> y", "y^2 -> y")
    assert complete_rules(once.text).rules == once.rules
    assert check_rules(once.text)


def test_completion_orients_a_rule_that_points_the_wrong_way():
    assert complete_rules(text_of("generator x, y; rule up: x*y -> q*y*x")).rules == ("y*x -> q^-1*x*y",)


def test_a_degree_bound_is_reported_and_never_refutes(tmp_path):
    (tmp_path / "braid.rules").write_text(text_of(BRAID))
    outcome = run("rules", "complete", tmp_path / "braid.rules", "--degree", 5)
    assert outcome.status == 3
    assert "degree bound 5" in outcome.err and "degree bound 5" in outcome.out
    (tmp_path / "short.rules").write_text(outcome.out)
    true_but_high = "y*x^5*y*x == x*y*x^2*y^4"
    statuses = [
        run("prove", identity, "--rules", tmp_path / name).status
        for identity, name in [
            ("y*x^2*y*x == x*y*x^2*y", "short.rules"),
            (true_but_high, "short.rules"),
            (true_but_high, "braid.rules"),
            ("x == y", "braid.rules"),
        ]
    ]
    assert statuses == [0, 3, 0, 3]


def test_the_time_limit_is_reported():
    assert "time limit" in complete_rules(text_of(BRAID), seconds=1e-9).shortfall


@pytest.mark.parametrize(
    ("statements", "identity"),
    [
        (NOT_CONFLUENT, "x^2 == x"),
        (NOT_CONFLUENT, "x^2 != x"),
        ("generator x, y; relation a: x*y == y*x; relation b: x^2 == 0; rule b: x^2 -> 0", "x*y == y*x"),
        ("generator x, y; define y = x^2; rule a: y*x -> x*y", "y == x^2"),
        ("generator g; invertible; rule cube: g^3 -> 1", "g^2 == g^-1"),
        ("cartan N; relation projection: N^2 == N", "q^N == 1 + (q - 1)*N"),
        ("cartan N; generator a; relation tied: q^N*a == 2*a", "q^N*a == 2*a"),
        # The rule is not a consequence of the relation, so zero proves nothing either.
        ("generator x, y; relation plane: y*x == q*x*y; rule typo: y*x -> x*y", "x*y == y*x"),
        ("generator x, y; relation a: y*x == x*y; rule a: y*x -> x*y; rule extra: x^2 -> 0", "x^2 == 0"),
    ],
)
def test_faulty_rules_leave_a_verdict_undecided(statements, identity):
    algebra = algebra_of(statements)
    assert prove(identity, algebra=algebra).status == "undecided"
    left, right = map(algebra, identity.replace("!=", "==").split("=="))
    for ask in (lambda: left == right, lambda: left != right, lambda: hash(left), lambda: left - right == 0):
        with pytest.raises(AlgebraError, match="undecided"):
            ask()


def test_rules_that_are_not_confluent_still_prove():
    algebra = algebra_of(NOT_CONFLUENT)
    assert prove("x*y*y == x", algebra=algebra)
    assert algebra("x*y") == algebra.x


def test_a_wrong_copy_of_gl_proves_nothing():
    wrong = load_algebra(changed("gl", "/qq[i]*E[i,j]*E[i,l]", "*qq[i]*E[i,j]*E[i,l]"), 3)
    assert prove("E[1,3]*E[1,2] == q*E[1,2]*E[1,3]", algebra=wrong).status == "undecided"


def test_a_map_that_breaks_a_relation_cannot_be_used():
    algebra = algebra_of("generator x, y; rule a: y*x -> q*x*y; homomorphism Delta; x -> x ⊗ x; y -> y ⊗ y")
    with pytest.raises(AlgebraError, match="line 4, column 1: Delta does not respect the relation a"):
        prove("Delta(x*y) == x*y ⊗ x*y", algebra=algebra)
    assert prove("check respects-relations Delta", algebra=algebra).status == "refuted"


@pytest.mark.parametrize(
    ("statements", "line", "column", "phrase"),
    [
        ("generator x, y; rule r: x*y -> y*x*y", 3, 9, "might never end"),
        ("generator x; rule r: z*x -> 0", 3, 9, "unknown name z"),
        ("generator x; rule r: 2*x*x -> 0", 3, 9, "one word"),
        ("generator x; rule r: 1 -> 0", 3, 9, "one word"),
        ("generator x; rule r: x^2 = 1", 3, 9, "expected ->"),
        ("generator x; rule r: x^2 -> x ⊗ x", 3, 16, "not tensors"),
        ("generator x; rule r: x^1001 -> 0", 3, 9, "at most 1,000"),
        ("generator x, y; relation x - y == 0", 3, 10, "a name and a colon"),
        ("generator for i in 1..2: x[i]; rule r for i in 1..3: x[i]*x[1] -> 0", 3, 23, "x.3. does not exist"),
        ("generator x, x", 2, 14, "declared twice"),
        ("generator x; let x = 2", 3, 5, "another meaning"),
        ("symbols x; generator x", 3, 11, "another meaning"),
        ("generator x; let c = 1; let c = 2", 4, 5, "another meaning"),
        ("generator x; degree 0", 3, 8, "positive"),
        ("generator x; degree x", 3, 8, "not x"),
        ("generator x, y; degree 1, 2, 3", 3, 8, "one for each"),
        ("generator x; weight 1", 3, 8, "Cartan generators"),
        ("generator x; define y = zz", 3, 12, "unknown name zz"),
        ("generator x, y; define x = y; define y = x", 3, 8, "in terms of itself"),
        ("generator x; parity 1; relation r: x == 1", 4, 13, "even and odd"),
        ("cartan N; generator a; relation r: comm(N, a) == -a", 4, 13, "contradicts the weight"),
        ("cartan N; generator a; rule r: a*N -> N*a + a", 4, 9, "contradicts the weight"),
        ("cartan N; generator a; rule r: a*q^N -> 0", 4, 9, "cannot be given"),
        ("generator x; homomorphism f", 3, 1, "no image for x"),
        ("generator x; algebra B", 3, 1, "one algebra"),
        ("format 2; something new", 2, 8, "format 1"),
        ("generator x; rank two", 3, 6, "rank 3"),
    ],
)
def test_an_error_names_its_line_and_column(statements, line, column, phrase):
    with pytest.raises(QalgebraError, match=f"line {line}, column {column}: .*{phrase}"):
        algebra_of(statements)


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["normal", "x", "--rules", "quantum-plane", "--n", 2], "takes no rank"),
        (["normal", "a[1]", "--rules", "oscillator"], "needs a rank"),
        (["normal", "a[1]", "--rules", "oscillator", "--parity", "01"], "takes no parity"),
        (["normal", "x", "--rules", "nowhere.rules"], "there is no rule file"),
        (["normal", "x", "--rules", "."], "cannot read"),
        (["rules", "complete", "quantum-plane", "--degree", 0], "at least 1"),
        (["rules", "complete", "quantum-plane", "--seconds", "nan"], "positive number"),
        (["rules", "complete", "gl", "--n", "2..3"], "one rank"),
        (["rules", "show", "--n", 2, "--format", "pdf"], "the formats are"),
    ],
)
def test_bad_arguments(arguments, phrase):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert phrase in outcome.err


def test_completion_refuses_what_it_would_lose_or_collapse():
    with pytest.raises(QalgebraError, match="the rule extra does not follow"):
        complete_rules(text_of("generator x, y; relation a: y*x == x*y; rule extra: x^2 -> 0"))
    with pytest.raises(QalgebraError, match="1 = 0"):
        algebra_of("generator x, y; relation a: comm(x, y) == 1; relation b: x^2 == 0")
    with pytest.raises(QalgebraError, match="for n = 3 only"):
        load_algebra(complete_rules(text_of(HECKE), 3).text, 4)


def test_show_prints_rules_that_hold():
    lines = [line for line in run("rules", "show", "--n", 3).out.splitlines() if line.startswith("rule ")]
    assert len(lines) == 27
    assert all(prove(line.partition(": ")[2].replace("->", "=="), n=3) for line in lines)
    assert run("rules", "show").out == shipped_text("gl")


def random_statements(chance):
    """Generators of every kind, and relations that swap two of them up to smaller terms."""
    has_cartan = chance.random() < 0.4
    statements, names = [], ["x", "y", "z"][: chance.randint(2, 3)]
    for name in names:
        statements += [f"generator {name}", f"degree {chance.randint(1, 3)}"]
        statements += ["invertible"] * (chance.random() < 0.15)
        statements += [f"weight {chance.choice([0, 0, 1, -1])}*H"] * has_cartan
    if has_cartan:
        statements.insert(chance.choice([0, len(statements)]), "cartan H")
    tails = ["0", "0", "0", "1", *names, f"{names[0]}^2", *["q^H", "H", "qint(H)"] * has_cartan]
    for number, (a, b) in enumerate((a, b) for a in names for b in names if a >= b):
        if chance.random() < (0.2 if a == b else 0.9):
            factor = chance.choice(["1", "1", "q", "-1", "0"]) if a != b else "0"
            statements.append(f"relation r{number}: {a}*{b} == {factor}*{b}*{a} + {chance.choice(tails)}")
    return "; ".join(statements)


def test_random_completions_are_certified_and_multiply_as_they_rewrite():
    confluent = 0
    for chance in map(random.Random, range(60)):
        try:
            completed = complete_rules(text_of(random_statements(chance)), degree=8)
        except RuleError:
            continue
        algebra = load_algebra(completed.text)
        system = algebra.presentation.systems[0]
        if not completed:
            continue
        confluent += 1
        assert not check_rules(completed.text, degree=8).exit_status, completed.text
        for _ in range(4):
            words = [random_word(algebra, chance, 3) for _ in "xy"]
            x, y = (algebra(system.alphabet.text(word, 0)) for word in words)
            plain = words_text(system.alphabet, system.reduce({"".join(words): ONE}), 0)
            assert not x * y - algebra(plain), completed.text
    assert confluent > 20


def test_a_completion_that_runs_out_of_time_leaves_its_swollen_rules_out():
    relations = [
        "x*y*z + q*z*y*x + y*y*x == z*z*x + 1",
        "x*x*y + (q + 2)*z*y*y == y*z*x + q^2*x",
        "z*z*y + x*y*x == (q^3 - 5)*y*x*z",
    ]
    text = "algebra t\ngenerator x, y, z\n" + "".join(
        f"relation r{k}: {r}\n" for k, r in enumerate(relations)
    )
    completed = complete_rules(text, seconds=0.5)
    assert not completed
    assert max(map(len, completed.rules), default=0) < 50_000
