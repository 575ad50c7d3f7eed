"""The parts of the certificate that concern words alone. Only the plain rewriter is used."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import permutations

from qalgebra.errors import Place
from qalgebra.rewriting.completion import Completion, default_degree
from qalgebra.rewriting.display import rule_text, words_text
from qalgebra.rewriting.overlaps import ambiguities
from qalgebra.rewriting.polynomial import Polynomial
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rewriter import Rule, Words
from qalgebra.rewriting.system import RewriteSystem
from qalgebra.scalars.scalar import ONE


@dataclass(frozen=True)
class Flaw:
    """Something that the certificate asks for, and that fails or could not be decided."""

    message: str
    # The two results that ought to agree, each with the way to it.
    results: tuple[tuple[str, str], ...] = ()
    is_certain: bool = True

    def __str__(self) -> str:
        return "\n".join([self.message, *(f"  {way}: {result}" for way, result in self.results)])


# One item for each thing examined: None if it holds.
Findings = Iterator[Flaw | None]


def _at(place: Place | None) -> str:
    return "" if place is None else f" (line {place.line})"


def _named(rule: Rule) -> str:
    return rule.name + _at(rule.place)


def _text(system: RewriteSystem, terms: Words) -> str:
    return words_text(system.alphabet, terms, system.basis)


def rules_decrease(presentation: Presentation) -> Findings:
    """Each rule turns its word into smaller ones of the same parity, so rewriting ends."""
    for system in presentation.systems:
        unfit = [rule for rule in system.stated_rules() if system.fault(rule)]
        for rule in unfit or system.all_rules():
            fault = system.fault(rule)
            yield None if fault is None else Flaw(fault + _at(rule.place))


def overlaps_resolve(presentation: Presentation) -> Findings:
    """Both ways to rewrite an overlap meet, so by the diamond lemma normal forms are unique."""
    for system in presentation.systems:
        for overlap in ambiguities(system.all_rules()):
            if not system.reduce(overlap.difference()):
                yield None
                continue
            first, second = (_text(system, system.reduce(result)) for result in overlap.results())
            yield Flaw(
                f"the overlap {system.alphabet.text(overlap.word, system.basis)} has two normal forms",
                ((f"by {_named(overlap.first)}", first), (f"by {_named(overlap.second)}", second)),
            )


def relations_reduce(presentation: Presentation) -> Findings:
    """The rules imply each defining relation, and the definition of each generator that has one."""
    for system in presentation.systems:
        for relation in presentation.equations(system.basis):
            left_over = system.reduce(relation.difference.terms)
            yield (
                Flaw(
                    f"{relation}{_at(relation.place)} does not reduce to zero",
                    (("left - right", _text(system, left_over)),),
                )
                if left_over
                else None
            )


def rules_follow(
    presentation: Presentation, degree: int | None = None, seconds: float | None = None
) -> Findings:
    """Completion, which is given only the relations and the definitions, arrives at each stated rule."""
    alphabet = presentation.alphabet
    for system in presentation.systems:
        equations = [relation.difference.terms for relation in presentation.equations(system.basis)]
        rules = list(system.stated_rules())
        differences = [rule.difference() for rule in rules]
        highest = max((alphabet.degree(word) for terms in differences for word in terms), default=1)
        # Graded equations have no consequence in a lower degree, so this bound loses nothing.
        is_graded = all(letter.sign > 0 for letter in alphabet.letters.values()) and all(
            len(set(map(alphabet.degree, terms))) < 2 for terms in equations
        )
        bound = sys.maxsize if seconds else default_degree(alphabet, equations + differences)
        completion = Completion(alphabet, equations, degree or (highest if is_graded else bound))
        missing = set(_derive(completion, rules, seconds))
        is_final = completion.shortfall is None or (
            is_graded and completion.is_done_to_bound and completion.degree >= highest
        )
        for rule in rules:
            yield _underived(system, completion, rule, is_final) if rule in missing else None


def _derive(completion: Completion, rules: list[Rule], seconds: float | None) -> list[Rule]:
    """Complete until the rules have all been derived. Returns those that have not."""
    unseen = {rule.word for rule in rules if not any(completion.redexes(rule.word))}
    missing = list(rules)

    def has_all(new: Rule) -> bool:
        unseen.difference_update([word for word in unseen if new.word in word])
        while not unseen and missing and not completion.reduce(missing[-1].difference()):
            missing.pop()
        return not missing

    if missing:
        completion.run(seconds, has_all)
    return [rule for rule in missing if completion.is_trivial or completion.reduce(rule.difference())]


def _underived(system: RewriteSystem, completion: Completion, rule: Rule, is_final: bool) -> Flaw:
    if completion.is_trivial:
        return Flaw("the relations make 1 = 0")
    if not is_final:
        return Flaw(
            f"completion did not derive the rule {_named(rule)} from the relations: {completion.shortfall}",
            (("the rule", rule_text(system.alphabet, rule, system.basis)),),
            is_certain=False,
        )
    word = system.alphabet.text(rule.word, system.basis)
    return Flaw(
        f"the rule {_named(rule)} for {word} does not follow from the relations",
        (
            ("by the rule", _text(system, completion.reduce(rule.replacement))),
            ("by the relations", _text(system, completion.reduce({rule.word: ONE}))),
        ),
    )


def bases_agree(presentation: Presentation) -> Findings:
    """The change of basis sends the equations of each basis to zero, and the change back undoes it."""
    change = {
        (source.basis, target.basis): _change_of_basis(presentation, source, target)
        for source, target in permutations(presentation.systems, 2)
    }
    for source, target in permutations(presentation.systems, 2):
        there, back = change[source.basis, target.basis], change[target.basis, source.basis]
        for relation in presentation.equations(source.basis):
            left_over = there(relation.difference.terms)
            message = f"{relation}{_at(relation.place)} fails in the other basis"
            yield Flaw(message, (("left - right", _text(target, left_over)),)) if left_over else None
        for letter in presentation.defined_letters():
            returned = back(there({letter: ONE}))
            message = f"{source.alphabet.text(letter, source.basis)} changes on a trip to the other basis"
            is_same = returned == source.reduce({letter: ONE})
            yield None if is_same else Flaw(message, (("it comes back as", _text(source, returned)),))


def _change_of_basis(
    presentation: Presentation, source: RewriteSystem, target: RewriteSystem
) -> Callable[[Words], Words]:
    alphabet = presentation.alphabet
    varying = {letter for letter in presentation.defined_letters() if len(alphabet[letter].labels) > 1}

    @cache
    def of_letter(letter: str) -> Polynomial:
        if letter not in varying:
            return Polynomial(alphabet, {letter: ONE})
        return Polynomial(alphabet, changed(presentation.definition(letter, source.basis).terms))

    def changed(terms: Words) -> Words:
        total = Polynomial(alphabet, {})
        for word, coefficient in terms.items():
            product = Polynomial(alphabet, {"": coefficient})
            for letter in word:
                product = Polynomial(alphabet, target.reduce((product * of_letter(letter)).terms))
            total += product
        return total.terms

    return changed


def first_flaw(*parts: Findings) -> Flaw | None:
    return next((flaw for part in parts for flaw in part if flaw is not None), None)


def constrained_cartan(presentation: Presentation) -> Flaw | None:
    """A rule that binds a Cartan generator H does not bind q^H, which the rules treat as a letter apart."""
    for system in presentation.systems:
        for rule in system.stated_rules():
            is_bound = any(letter in system.alphabet.cartan_index for letter in rule.word)
            # With another rule first, this one only repeats what the weights say.
            if is_bound and (first := system.rule_for(rule.word)) is not None and first.place is not None:
                return Flaw(
                    f"the rule {_named(rule)} has a Cartan generator H on its left, and no rule can say "
                    "what that means for q^H: declare H with `generator`",
                    is_certain=False,
                )
    return None
