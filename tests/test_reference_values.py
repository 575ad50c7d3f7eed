"""Values that other systems computed."""

import re

import pytest
from conftest import REFERENCE_DATA

from qalgebra import gl, prove
from qalgebra.proofs.claims import paper_claims


def test_identities_computed_by_quagroup(reference):
    for case in reference("quagroup_identities.json")["cases"]:
        assert prove(f"{case['lhs']} == {case['rhs']}", n=case["n"]), case["lhs"]


def test_matrix_entries(reference):
    for case in reference("matrix_entries.json")["cases"]:
        U = gl(case["n"])
        assert U(case["name"]) == U(case["value"]), case["name"]


def test_identities_in_superalgebras(reference):
    for case in reference("super_identities.json")["cases"]:
        verdict = prove(f"{case['lhs']} == {case['rhs']}", algebra=gl(parity=case["parity"]))
        assert verdict.status == ("proved" if case["true"] else "refuted"), case


def test_every_listed_statement_of_the_paper_has_a_claim():
    notes = [REFERENCE_DATA.parent / name for name in ("claims-algebra.md", "claims-modules.md")]
    if not all(path.exists() for path in notes):
        pytest.skip("the lists of the paper's statements are not beside the checkout")
    rows = "\n".join(path.read_text(encoding="utf-8") for path in notes)
    listed = set(re.findall(r"^\| `?([a-z][a-z-]+)`? \|.*\| (?:true|misprint)", rows, re.MULTILINE))
    assert len(listed) > 100
    assert listed <= set(paper_claims())
