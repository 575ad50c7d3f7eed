"""U_q(gl) from a rule file with one deliberate mistake."""

from qalgebra.errors import Source
from qalgebra.quantum.general_linear import GeneralLinear, gl_rule_file
from qalgebra.rewriting.rulefile import read_rule_file


def with_rules_changed(old, new, n):
    text = gl_rule_file().source.text
    assert text.count(old) == 1
    return GeneralLinear.of((0,) * n, read_rule_file(Source("changed", text.replace(old, new))))
