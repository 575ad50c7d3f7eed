"""Rule files as written: schemas over indices, before any rank is chosen."""

from __future__ import annotations

from dataclasses import dataclass, field

from qalgebra.errors import Place, RuleError, Source
from qalgebra.language.definitions import Definition, read_definition
from qalgebra.syntax import tree
from qalgebra.syntax.parser import check_name, parse_declaration, parse_equation, parse_expression
from qalgebra.syntax.statements import Statement, split_statements
from qalgebra.syntax.tree import Node

_GENERATOR_PROPERTIES = ("parity", "degree", "weight", "scale")
_MAP_KINDS = ("homomorphism", "antihomomorphism", "representation")
_MAP_FLAGS = ("even-only", "legwise")
_KEYWORDS = (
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
    properties: dict[str, Node] = field(default_factory=dict)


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
    for statement in split_statements(source, _KEYWORDS):
        if statement.keyword in ("invertible", *_GENERATOR_PROPERTIES):
            _read_property(block, statement)
        elif statement.keyword in ("", *_MAP_FLAGS):
            _read_map_line(block, statement)
        else:
            block = _read_statement(rule_file, statement)
    if not rule_file.name or not rule_file.generators:
        raise RuleError(f"{source.name} needs an `algebra NAME` line and at least one generator")
    return rule_file


def _read_statement(rule_file: RuleFile, statement: Statement) -> GeneratorSchema | MapSchema | None:
    """Add the statement to the file. Returns the block that it opens, if any."""
    match statement.keyword:
        case "algebra":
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
        block.properties[keyword] = parse_expression(statement.body)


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
