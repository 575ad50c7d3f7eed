"""Values that other systems computed."""

from qalgebra import gl, prove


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
