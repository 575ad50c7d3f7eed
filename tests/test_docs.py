"""Every example in the README and in docs/ runs, and prints what is shown.

A fenced block is one of:
- `python`: a doctest. The blocks of a page share their variables.
- `console`: `$ qalgebra ...` lines with their output, where `...` stands for any text.
- `text file=NAME`: written to that file for the later examples of the page.
- `sh`: commands that set up, test or time the project. The scripts that they name must exist.
- `math`: a formula.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from commands import run

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE | doctest.IGNORE_EXCEPTION_DETAIL


def run_python(code, names, page):
    test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
    assert test.examples, f"write this block with >>> prompts:\n{code}"
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
    names.update(test.globs)


def run_console(session):
    assert session.startswith("$ ")
    for example in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command)
        assert program in ("qalgebra", "scripts/qalgebra")
        target = arguments[-1] if arguments[-2:-1] == [">"] else None
        outcome = run(*(arguments[:-2] if target else arguments))
        if target:
            Path(target).write_text(outcome.out, encoding="utf-8")
        printed = ("" if target else outcome.out) + outcome.err
        assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"$ {command}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, code in re.findall(
        r"^```([^\n]*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    ):
        if kind == "python":
            run_python(code, names, page)
        elif kind == "console":
            run_console(code)
        elif kind.startswith("text file="):
            Path(kind.removeprefix("text file=")).write_text(code, encoding="utf-8")
        elif kind == "sh":
            assert all((ROOT / script).exists() for script in re.findall(r"scripts/[\w-]+", code))
        else:
            assert kind == "math", f"a block of kind {kind!r} would not be run"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose):
        assert (page.parent / target).exists(), target
