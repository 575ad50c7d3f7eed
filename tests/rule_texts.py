"""Small rule files, and changed copies of the shipped ones."""

import re

from qalgebra import load_algebra
from qalgebra.shipped import RULES_FOLDER

# Each shipped example, with the rank at which it is tested.
EXAMPLES = {
    "quantum-plane": None,
    "oscillator": 2,
    "quantum-matrices": 3,
    "classical-gl": 3,
    "two-parameter-gl2": None,
}
BRAID = "generator x, y; relation braid: x*y*x == y*x*y"
NOT_CONFLUENT = "generator x, y; rule left: x*y -> x; rule right: y*x -> y"
CLIFFORD = "generator x, y; parity 1; rule xx: x^2 -> 0; rule yy: y^2 -> 0; rule yx: y*x -> 1 - x*y"


def text_of(statements):
    """A file from statements with semicolons between them. The first is on line 2."""
    return "algebra A\n" + statements.replace("; ", "\n") + "\n"


def algebra_of(statements, n=None):
    return load_algebra(text_of(statements), n)


def shipped_text(name):
    return (RULES_FOLDER / f"{name}.rules").read_text(encoding="utf-8")


def changed(name, old, new):
    assert shipped_text(name).count(old) == 1
    return shipped_text(name).replace(old, new)


def without(text, opening):
    """The text without the statements that open in this way, and their indented lines."""
    return re.sub(rf"(?m)^{opening}.*\n(  .*\n)*", "", text)
