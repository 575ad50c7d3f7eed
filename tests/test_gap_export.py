"""Exported elements in a real GAP. Set QALGEBRA_GAP to the command that starts one with QuaGroup."""

import os
import shlex
import shutil
import subprocess

import pytest

from qalgebra import QalgebraError, gl

U = gl(4)


def run_gap(script):
    command = shlex.split(os.environ.get("QALGEBRA_GAP", "gap"))
    if not shutil.which(command[0]):
        pytest.skip("GAP is not installed")
    check = 'if LoadPackage("quagroup") = fail then Print("absent"); QuitGap(); fi;\n'
    done = subprocess.run(
        [*command, "-q", "-b"], input=check + script, capture_output=True, text=True, timeout=300
    )
    if done.stdout.strip().endswith("absent"):
        pytest.skip("GAP has no QuaGroup")
    return done.stdout.split()


def test_quagroup_agrees():
    x, y = U("E[1,4]*K[2]^-1*f[2] + e[3]^2/(q + 2) - 3"), U("E[4,2]*e[1]/2 + q*K[1]*K[3]*f[1]*E[2,3]")
    X, Y, book = U.to_gap(x), U.to_gap(y), U.jantzen("E[1]*F[2]*E[2]*K[3] + F[1,3]")
    maps = {
        "AutomorphismTalpha(U, 2)": U.T[2],
        "AntiAutomorphismTau(U)*AutomorphismTalpha(U, 1)*AntiAutomorphismTau(U)": U.Tinv[1],
        "AutomorphismOmega(U)": U.omega,
        "AntiAutomorphismTau(U)": U.tau,
        "BarAutomorphism(U)": U.bar,
        "DiagramAutomorphism(U, (1,3))": U.diagram,
    }
    true = [
        f"({X})*({Y}) = {U.to_gap(x * y)}",
        f"({X}) - ({X}) = {U.to_gap(0)}",
        *(f"Image({name}, {Y}) = {U.to_gap(one(y))}" for name, one in maps.items()),
        f"Image(AntipodeMap(U), {U.to_gap(book, hopf=True)}) = {U.to_gap(book.antipode(), hopf=True)}",
    ]
    false = [f"({Y})*({X}) = {U.to_gap(x * y)}", f"Image(AntipodeMap(U), {Y}) = {U.to_gap(y.antipode())}"]
    script = "".join(f'Print({line}, "\\n");\n' for line in true + false)
    assert run_gap(U.gap_setup() + script) == ["true"] * len(true) + ["false"] * len(false)


def test_the_text():
    assert gl(3).to_gap("f[2]*K[1]^-2*E[1,3]/(q + 1) - 2") == "(1)/(_q+1)*g[3]*g[5]^2*g[9] + (-2)*One(U)"
    assert gl(2).to_gap(gl(2).jantzen.E[1], hopf=True) == "g[4]"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("E[1,1]", "sl"),
        ("q^E[1,1]", "sl"),
        ("q^(h[1]/2)", "sl"),
        ("q^(1/2)", "lie in Q"),
        ("A", "an element"),
    ],
)
def test_what_quagroup_lacks_is_refused(text, message):
    with pytest.raises(QalgebraError, match=message):
        U.to_gap(text)
