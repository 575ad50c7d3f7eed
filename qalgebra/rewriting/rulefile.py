"""Rule files as written: schemas over indices, before any rank is chosen."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from qalgebra.bounds import limits
from qalgebra.errors import Place, RuleError, Source
from qalgebra.language.definitions import Definition, Let, read_definition
from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, check_name, parse_declaration, parse_equation, parse_expression
from qalgebra.syntax.statements import Statement, split_statements
from qalgebra.syntax.tree import Node

FORMAT = 1
_GENERATOR_PROPERTIES = ("parity", "degree", "weight", "scale")
_NAMED = re.compile(r"\s*[A-Za-z0-9][\w-]*(:|\s+for\s)")
_MAP_KINDS = ("homomorphism", "antihomomorphism", "representation")
_MAP_FLAGS = ("even-only", "legwise")
_KEYWORDS = (
    *("format", "rank", "parities"),
    *("algebra", "symbols", "let", "define", "cartan", "generator", "invertible", "relation", "rule"),
    *_GENERATOR_PROPERTIES,
    *_MAP_KINDS,
    *_MAP_FLAGS,
)


@dataclass
class GeneratorSchema:
    """A `generator` or `cartan` statement, with the properties listed under it."""

    declaration: tree.Declaration
    is_cartan: bool
    is_invertible: bool = False
    properties: dict[str, tuple[Node, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class NamedEquation:
    """A `relation` or `rule` statement."""

    name: str
    equation: tree.Equation


@dataclass
class MapSchema:
    """A map, by the images of the generators that have no definition."""

    name: str
    kind: str
    place: Place
    flags: set[str] = field(default_factory=set)
    images: list[tree.Equation] = field(default_factory=list)


@dataclass
class RuleFile:
    source: Source
    name: str = ""
    symbols: list[str] = field(default_factory=list)
    lets: list[Definition] = field(default_factory=list)
    generators: list[GeneratorSchema] = field(default_factory=list)
    definitions: dict[str, list[tree.Equation]] = field(default_factory=dict)
    relations: list[NamedEquation] = field(default_factory=list)
    rules: list[NamedEquation] = field(default_factory=list)
    maps: dict[str, MapSchema] = field(default_factory=dict)
    # The parities of the indices 1..n, if the file is for one rank only.
    parities: tuple[int, ...] | None = None
    statements: list[Statement] = field(default_factory=list)

    def trees(self) -> Iterator[Node]:
        yield from (let.equation for let in self.lets if isinstance(let, Let))
        for schema in self.generators:
            yield schema.declaration
            yield from (value for values in schema.properties.values() for value in values)
        yield from (equation for equations in self.definitions.values() for equation in equations)
        yield from (schema.equation for schema in (*self.relations, *self.rules))
        yield from (image for schema in self.maps.values() for image in schema.images)

    @cached_property
    def _free_names(self) -> set[str]:
        own = {let.name for let in self.lets if isinstance(let, Let)} | self.generator_names()
        used = {name for node in self.trees() for name in tree.names_in(node)}
        return used - own - {*self.definitions, *self.symbols}

    @property
    def uses_parities(self) -> bool:
        return not self._free_names.isdisjoint({"parity", "sign"})

    @property
    def uses_rank(self) -> bool:
        return "n" in self._free_names or self.uses_parities

    def generator_names(self) -> set[str]:
        return {
            head(name)[0]
            for schema in self.generators
            for names in schema.declaration.generators
            for name in names
        }


def head(node: Node) -> tuple[str, tuple[Node, ...]]:
    """The name and the index trees of `x` or `x[i,j]`."""
    match node:
        case tree.Name(name):
            return name, ()
        case tree.Index(tree.Name(name), indices):
            return name, indices
    raise RuleError("expected a name, with or without indices", node.place)


def read_rule_file(source: Source) -> RuleFile:
    rule_file = RuleFile(source)
    block: GeneratorSchema | MapSchema | None = None
    _check_format(source)
    rule_file.statements = split_statements(source, _KEYWORDS)
    for statement in rule_file.statements:
        if statement.keyword in ("invertible", *_GENERATOR_PROPERTIES):
            _read_property(block, statement)
        elif statement.keyword in ("", *_MAP_FLAGS):
            _read_map_line(block, statement)
        else:
            block = _read_statement(rule_file, statement)
    if not rule_file.name or not rule_file.generators:
        raise RuleError("a rule file needs an `algebra NAME` line and a `generator` line", Place(source, 0))
    _check_names(rule_file)
    _check_bases(rule_file)
    return rule_file


def _check_format(source: Source) -> None:
    """Look at the version first: a later format may hold statements that cannot be read here."""
    for statement in split_statements(source, _KEYWORDS):
        if statement.keyword == "format" and statement.body.text.strip() != str(FORMAT):
            raise RuleError(
                f"this version of qalgebra reads rule files of format {FORMAT}", statement.body.place
            )


def _check_names(rule_file: RuleFile) -> None:
    """A name means one thing throughout the file, since a rule may use names from anywhere in it."""
    declared = [name for s in rule_file.generators for names in s.declaration.generators for name in names]
    defined = [equation.left for equations in rule_file.definitions.values() for equation in equations]
    uses = [
        (head(node)[0], "indexed" if head(node)[1] else "plain", node.place) for node in (*declared, *defined)
    ]
    uses += [
        (name, "symbol", s.place)
        for s in rule_file.statements
        if s.keyword == "symbols"
        for name in s.names()
    ]
    uses += [(schema.name, "map", schema.place) for schema in rule_file.maps.values()]
    uses += [(let.name, "let", let.equation.place) for let in rule_file.lets if isinstance(let, Let)]
    kinds: dict[str, str] = {}
    for name, kind, place in sorted(uses, key=lambda use: use[2].offset if use[2] else 0):
        if name in kinds and (kinds[name] != kind or kind == "let"):
            raise RuleError(f"the name {name} already has another meaning in this file", place)
        kinds[name] = kind


def _check_bases(rule_file: RuleFile) -> None:
    for schema in rule_file.generators:
        has_second = any(len(names) > 1 for names in schema.declaration.generators)
        if has_second and (schema.is_cartan or schema.is_invertible):
            raise RuleError("a Cartan or invertible generator has one name only", schema.declaration.place)


def _read_statement(rule_file: RuleFile, statement: Statement) -> GeneratorSchema | MapSchema | None:
    """Add the statement to the file. Returns the block that it opens, if any."""
    match statement.keyword:
        case "format":
            pass
        case "rank" | "parities":
            _read_rank(rule_file, statement)
        case "algebra":
            if rule_file.name:
                raise RuleError("a file holds one algebra", statement.place)
            rule_file.name = _only_label(statement)
        case "symbols":
            rule_file.symbols.extend(statement.names())
        case "let":
            rule_file.lets.append(read_definition(statement))
        case "define":
            equation = parse_equation(statement.body, "=")
            check_name(head(equation.left)[0], equation.left.place)
            rule_file.definitions.setdefault(head(equation.left)[0], []).append(equation)
        case "relation" | "rule":
            is_rule = statement.keyword == "rule"
            if not _NAMED.match(statement.body.text):
                # Without the colon, `x - y == 0` would be read as a relation named x.
                message = f"expected a name and a colon, as in `{statement.keyword} my-name: ...`"
                raise RuleError(message, statement.body.place)
            name, rest = statement.label()
            equation = parse_equation(rest, "->" if is_rule else "==")
            (rule_file.rules if is_rule else rule_file.relations).append(NamedEquation(name, equation))
        case "cartan" | "generator":
            declaration = parse_declaration(statement.body)
            for node in (node for names in declaration.generators for node in names):
                check_name(head(node)[0], node.place)
            rule_file.generators.append(GeneratorSchema(declaration, statement.keyword == "cartan"))
            return rule_file.generators[-1]
        case kind:
            name = _only_label(statement)
            check_name(name, statement.body.place)
            if name in rule_file.maps:
                raise RuleError(f"the map {name} is given twice", statement.place)
            rule_file.maps[name] = MapSchema(name, kind, statement.place)
            return rule_file.maps[name]
    return None


def _read_rank(rule_file: RuleFile, statement: Statement) -> None:
    if rule_file.parities is not None:
        raise RuleError("the rank is given twice", statement.place)
    text, is_rank = statement.body.text.strip(), statement.keyword == "rank"
    if not re.fullmatch("[1-9][0-9]{0,5}" if is_rank else "[01]+", text):
        raise RuleError("write `rank 3`, or `parities 001` for a superalgebra", statement.body.place)
    if (int(text) if is_rank else len(text)) > limits.rank:
        raise RuleError(f"the rank is past the limit (rank = {limits.rank:,})", statement.body.place)
    rule_file.parities = (0,) * int(text) if is_rank else tuple(map(int, text))


def _only_label(statement: Statement) -> str:
    name, rest = statement.label()
    if rest.text.strip():
        raise RuleError(f"expected nothing after {name}", rest.place)
    return name


def _read_property(block: GeneratorSchema | MapSchema | None, statement: Statement) -> None:
    keyword = statement.keyword
    if not isinstance(block, GeneratorSchema) or block.is_cartan:
        raise RuleError(f"`{keyword}` belongs under a `generator` line", statement.place)
    if keyword in block.properties:
        raise RuleError(f"`{keyword}` is given twice", statement.place)
    if keyword == "invertible":
        _expect_no_body(statement)
        block.is_invertible = True
    else:
        values = tuple(map(parse_expression, _split_at_commas(statement.body)))
        if len(values) not in (1, len(block.declaration.generators)):
            raise RuleError(
                "give one value, or one for each generator of the statement", statement.body.place
            )
        block.properties[keyword] = values


def _split_at_commas(span: Span) -> Iterator[Span]:
    start = depth = 0
    for position, character in enumerate(span.text + ","):
        depth += (character in "([") - (character in ")]")
        if position == len(span.text) or (character == "," and not depth):
            yield Span(span.source, span.start + start, span.text[start:position])
            start = position + 1


def _read_map_line(block: GeneratorSchema | MapSchema | None, statement: Statement) -> None:
    if not isinstance(block, MapSchema):
        raise RuleError("expected a keyword such as generator, relation or rule", statement.place)
    if statement.keyword:
        _expect_no_body(statement)
        block.flags.add(statement.keyword)
    else:
        block.images.append(parse_equation(statement.body, "->"))


def _expect_no_body(statement: Statement) -> None:
    if statement.body.text.strip():
        raise RuleError(f"expected nothing after {statement.keyword}", statement.body.place)
