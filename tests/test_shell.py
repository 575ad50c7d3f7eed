import io
import os
import select
import subprocess
import sys

import pytest
from commands import run

from qalgebra import Element


@pytest.fixture
def shell(monkeypatch, tmp_path):
    def session(*lines, options=("--n", 2)):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(lines)))
        return run("shell", *options)

    return session


def test_definitions_and_the_last_result(shell):
    lines = ["symbols a", "let X[i] = a e_i", "X1", "let y = ans", "_^2", "ans = y^2", "y", "quit", "1"]
    assert shell(*lines) == (0, "a*E[1,2]\na^2*E[1,2]^2\nproved for n = 2 (1 instance)\na*E[1,2]\n", "")


def test_an_error_changes_nothing(shell):
    outcome = shell(
        "let x = e1", "let x = 1/e1", "(", "e[7] == 1", "save", "format other", "x", "S(x, leg=1)"
    )
    assert outcome.out == "E[1,2]\n-q^-1*E[1,2]\n" and outcome.err.count("error:") == 5


def test_ctrl_c_returns_to_the_prompt(shell, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Element, "inverse", interrupt)
    assert shell("f1", "1/K1", "ans") == (0, "E[2,1]\nE[2,1]\n", "\ninterrupted\n")


def test_settings_files_and_help(shell):
    lines = shell(
        "e1", "save x.json", "0", "basis chevalley", "format latex", "load x.json", "help"
    ).out.split("\n")
    assert lines[:5] == ["E[1,2]", "0", "0", "0", "e_{1}"] and "an expression" in lines[5]


def test_the_timeout_is_for_each_line(shell):
    outcome = shell("(e1 + f1)^5000", "2", options=("--n", 2, "--timeout", 0.5))
    assert outcome.out == "2\n" and "timeout" in outcome.err


def test_completion_and_history_at_a_terminal(tmp_path):
    pty = pytest.importorskip("pty")
    pytest.importorskip("readline")

    def typed(*keys):
        ours, theirs = pty.openpty()
        command = [sys.executable, "-m", "qalgebra", "shell", "--n", "2"]
        environment = {**os.environ, "XDG_STATE_HOME": str(tmp_path), "TERM": "xterm"}
        with subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
        ) as process:
            try:
                for text in (*keys, "quit\n"):
                    seen = b""
                    while not seen.endswith(b"gl(2)> "):
                        assert select.select([ours], [], [], 120)[0], seen
                        seen += os.read(ours, 4096)
                    os.write(ours, text.encode())
                assert process.wait(120) == 0
            finally:
                process.kill()
                os.close(ours)
                os.close(theirs)
        return seen.decode()

    assert "q + q^-1" in typed("qfa\t(2)\n")
    assert "q + q^-1" in typed("\x1b[A\x1b[A\n")
