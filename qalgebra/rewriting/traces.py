"""Traces as text, as LaTeX, and as the JSON that the replay checker reads."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from qalgebra.errors import LimitError, printable
from qalgebra.rewriting.display import legs_tree
from qalgebra.rewriting.free_values import FreeTerms, Legs
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.steps import Step
from qalgebra.rewriting.subjects import TRACE_FORMAT, TRACE_VERSION, Subject
from qalgebra.scalars.scalar import ONE
from qalgebra.syntax import tree
from qalgebra.syntax.latex import to_latex
from qalgebra.syntax.text import to_text

# An align repeats the whole sum after every step.
_MOST_LATEX_TERMS = 20_000
# In characters of plain text, which follow the typeset width well enough.
_LATEX_WIDTH = 70
_SPREAD_MOVE = re.compile(r'\[\n *("[\w-]+"),\n *(\d+),\n *(\d+),\n *(\d+)\n *\]')


def latex_tag(name: str) -> str:
    return r" \tag{" + name.replace("_", r"\_") + "}"


class TraceStep(NamedTuple):
    word: str
    rule: str
    result: str


@dataclass(frozen=True, repr=False)
class Reduction:
    """The steps from one expression, with its definitions and maps written out, to its normal form."""

    _presentation: Presentation
    _subject: Subject
    _start: FreeTerms
    _steps: tuple[Step, ...]
    _result: FreeTerms

    def _tree(self, terms: FreeTerms) -> tree.Node:
        return legs_tree(self._presentation.alphabet, terms)

    @property
    def start(self) -> str:
        return to_text(self._tree(self._start))

    @property
    def steps(self) -> list[TraceStep]:
        return [
            TraceStep(to_text(self._tree({s.words: ONE})), s.rule_names, to_text(self._tree(s.result)))
            for s in self._steps
        ]

    @property
    def result(self) -> str:
        return to_text(self._tree(self._result))

    @property
    def _heading(self) -> str:
        return printable(f"In {self._presentation}: {self._subject}")

    def __repr__(self) -> str:
        name = "value" if self._subject.right is None else "left - right"
        lines = [f"  {k}. [{s.rule}] {s.word} -> {s.result}" for k, s in enumerate(self.steps, 1)]
        return "\n".join([self._heading, f"  {name} = {self.start}", *lines, f"  {name} = {self.result}"])

    def latex(self) -> str:
        terms = dict(self._start)
        rows = [self._rows(terms, "&", "")]
        size = 0
        for step in self._steps:
            step.apply_to(terms)
            size += len(terms)
            if size > _MOST_LATEX_TERMS:
                raise LimitError("this trace is too long for LaTeX: ask for text or JSON")
            rows.append(self._rows(terms, "&= ", latex_tag(step.rule_names)))
        return "\n".join([f"% {self._heading}", r"\begin{align*}", " \\\\\n".join(rows), r"\end{align*}"])

    def _rows(self, terms: FreeTerms, opening: str, tag: str) -> str:
        """A sum on as many lines as it needs, with the tag on the last."""
        node = self._tree(terms)
        first, *rest = node.terms if isinstance(node, tree.Sum) else (node,)
        text, width = f"  {opening}{to_latex(first)}", len(to_text(first))
        for term in rest:
            width += len(to_text(term))
            if width > _LATEX_WIDTH:
                text, width = text + " \\\\\n  &\\quad {}", len(to_text(term))
            text += to_latex(tree.Sum((tree.Number(0), term))).removeprefix("0")
        return text + tag

    def as_dict(self) -> dict[str, Any]:
        presentation, subject = self._presentation, self._subject
        steps = [
            {
                "word": self._spelled(step.words),
                "moves": [[m.rule.name, m.leg + 1, m.position + 1, len(m.rule.word)] for m in step.moves],
                "result": self._listed(step.result),
            }
            for step in self._steps
        ]
        return {
            "algebra": presentation.rule_file.name,
            "parities": "".join(map(str, presentation.parities)),
            "definitions": list(subject.definitions),
            "indices": dict(subject.indices),
            "left": subject.left,
            "right": subject.right,
            "entry": None if subject.entry is None else list(subject.entry),
            "start": self._listed(self._start),
            "steps": steps,
            "result": self._listed(self._result),
        }

    def _spelled(self, words: Legs) -> str:
        text = self._presentation.alphabet.text
        return " ⊗ ".join(" ".join(text(letter, 0) for letter in word) or "1" for word in words)

    def _listed(self, terms: FreeTerms) -> dict[str, str]:
        return {self._spelled(words): str(coefficient) for words, coefficient in terms.items()}


@dataclass(frozen=True, repr=False)
class Trace:
    """One reduction for an expression, and one for each instance of an identity or entry of a matrix."""

    reductions: tuple[Reduction, ...]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.reductions))

    def latex(self) -> str:
        """An `align*` of amsmath for each reduction, with the whole sum after each step."""
        return "\n".join(reduction.latex() for reduction in self.reductions)

    def json(self) -> str:
        """The text that `replay` checks."""
        reductions = [reduction.as_dict() for reduction in self.reductions]
        document = {"format": TRACE_FORMAT, "version": TRACE_VERSION, "reductions": reductions}
        return _SPREAD_MOVE.sub(r"[\1, \2, \3, \4]", json.dumps(document, indent=1, ensure_ascii=False))
