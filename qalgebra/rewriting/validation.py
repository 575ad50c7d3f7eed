"""What a user's rule file must satisfy before anything is computed with it."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from qalgebra.errors import Place, RuleError
from qalgebra.language.definitions import Let
from qalgebra.language.evaluator import arithmetic, evaluate, instances
from qalgebra.language.scope import Scope
from qalgebra.rewriting.completion import Completion
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rewriter import Words
from qalgebra.rewriting.rulefile import RuleFile
from qalgebra.syntax import tree


def validate(presentation: Presentation) -> None:
    """Work out all that would otherwise wait until it is needed, so that no statement is ignored."""
    alphabet = presentation.alphabet
    for letter in alphabet.letters.values():
        _ = letter.degree, letter.parity, letter.weight
    _ = alphabet.scale
    _check_left_sides(presentation)
    for basis in range(alphabet.basis_count):
        _check_definitions(presentation, basis)
        declared = Completion(alphabet, [], 0)
        for relation in presentation.equations(basis):
            terms = relation.difference.terms
            if presentation.rule_file.relations and len(set(map(alphabet.parity, terms))) > 1:
                raise RuleError(f"{relation} has both even and odd terms", relation.place)
            _check_weight_is_declared(declared, terms, basis, relation.place)
        for rule in presentation.systems[basis].stated_rules():
            _check_weight_is_declared(declared, rule.difference(), basis, rule.place)


def check_names_exist(rule_file: RuleFile, scope: Scope) -> None:
    """Find a misspelt name even in a definition that is not used yet."""
    known = set(scope.visible_names())
    parameters = {id(let.equation): let.parameters for let in rule_file.lets if isinstance(let, Let)}
    for statement in rule_file.trees():
        nodes = list(tree.walk(statement))
        local = {node.name for node in nodes if isinstance(node, tree.Binder)}
        local.update(parameters.get(id(statement), ()))
        # A property of generators sees the indices of their statement, and has been worked out already.
        for node in nodes if isinstance(statement, tree.Equation) else ():
            if isinstance(node, tree.Name) and node.name not in known and node.name not in local:
                evaluate(node, scope)


def check_order(presentation: Presentation) -> None:
    for system in presentation.systems:
        for rule in system.stated_rules():
            if fault := system.fault(rule):
                raise RuleError(fault, rule.place)


def _check_left_sides(presentation: Presentation) -> None:
    first = presentation.systems[0]
    for schema in presentation.rule_file.rules:
        for scope in instances(schema.equation.quantifier, first.scope):
            if not any(system.left_word(schema.equation, scope) for system in presentation.systems):
                # A generator that does not exist has its own message.
                arithmetic(schema.equation.left, scope)
                raise RuleError(
                    "the left side of a rule must be one word in the generators, with no coefficient",
                    schema.equation.left.place,
                )


def _check_definitions(presentation: Presentation, basis: int) -> None:
    alphabet = presentation.alphabet
    uses = {}
    for letter in presentation.defined_letters():
        terms = presentation.definition(letter, basis).terms
        uses[letter] = {alphabet.by_label[alphabet[used].labels[0]] for used in "".join(terms)}
        if any(alphabet.parity(word) != alphabet[letter].parity for word in terms):
            message = f"the definition of {alphabet.text(letter, basis)} has terms of the other parity"
            raise RuleError(message, presentation.definition_place(letter, basis))
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as cycle:
        letter = cycle.args[1][0]
        message = f"{alphabet.text(letter, basis)} is defined in terms of itself"
        raise RuleError(message, presentation.definition_place(letter, basis)) from None


def _check_weight_is_declared(declared: Completion, terms: Words, basis: int, place: Place | None) -> None:
    """Refuse Hx − xH = wx, or its exponential form, against the declared weight: it would make x zero."""
    alphabet = declared.alphabet

    def roots(word: str) -> str:
        return "".join(letter for letter in word if not alphabet[letter].schema.is_cartan)

    letters = set(map(roots, terms))
    if len(terms) < 2 or len(letters) > 1 or len(letter := letters.pop()) != 1:
        return
    if len(declared.reduce(terms)) == 1:
        raise RuleError(
            f"this contradicts the weight of {alphabet.text(letter, basis)}: "
            "state weights with `weight` under the `generator` line, where the default is 0",
            place,
        )
