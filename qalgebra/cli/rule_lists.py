"""The rules of an algebra, in the formats of `rules show`."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.singular import singular_source
from qalgebra.proofs.certificate import order_text
from qalgebra.rewriting.display import words_tree
from qalgebra.rewriting.traces import latex_tag
from qalgebra.scalars.scalar import ONE
from qalgebra.syntax.latex import to_latex
from qalgebra.syntax.text import to_text
from qalgebra.syntax.tree import Node


def _rules(algebra: Algebra, write: Callable[[Node], str]) -> Iterator[tuple[str, str, str]]:
    """Name, left side and right side, once each. Those that the declarations give are left out."""
    alphabet = algebra.presentation.alphabet
    found: dict[tuple[str, str, str], None] = {}
    for system in algebra.presentation.systems:
        for rule in system.all_rules():
            if rule.place is not None:
                left, right = (
                    words_tree(alphabet, x, system.basis) for x in ({rule.word: ONE}, rule.replacement)
                )
                found[rule.name, write(left), write(right)] = None
    return iter(found)


def _as_text(algebra: Algebra) -> str:
    rules = [f"rule {name}: {left} -> {right}" for name, left, right in _rules(algebra, to_text)]
    return "\n".join([f"# {algebra}", f"# {order_text(algebra.presentation.alphabet)}", *rules])


def _as_latex(algebra: Algebra) -> str:
    rows = [rf"  {left} &\to {right}{latex_tag(name)}" for name, left, right in _rules(algebra, to_latex)]
    return "\n".join([r"\begin{align*}", " \\\\\n".join(rows), r"\end{align*}"])


def _as_json(algebra: Algebra) -> str:
    alphabet = algebra.presentation.alphabet
    letters = [
        {"letter": alphabet.text(character, 0), "degree": letter.degree, "parity": letter.parity}
        for character, letter in alphabet.letters.items()
    ]
    rules = [{"name": name, "left": left, "right": right} for name, left, right in _rules(algebra, to_text)]
    return json.dumps({"algebra": repr(algebra), "letters": letters, "rules": rules}, indent=2)


WRITERS: dict[str, Callable[[Algebra], str]] = {
    "text": _as_text,
    "latex": _as_latex,
    "json": _as_json,
    "singular": lambda algebra: singular_source(algebra).rstrip(),
}
