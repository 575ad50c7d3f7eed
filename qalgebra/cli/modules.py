"""The commands `module` and `wigner`."""

from __future__ import annotations

from enum import Enum
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from qalgebra.cli.sheets import Sheet, SheetFormat, print_sheets
from qalgebra.errors import AlgebraError

if TYPE_CHECKING:
    from qalgebra.api.groups import QuantumGroup
    from qalgebra.modules.irreducible import GelfandTsetlin

# A table may cover a module with this part of `limits.dimension`.
_TABLE_SHARE = 20
_CASIMIR_ORDERS = (1, 2, 3)


class ModuleTable(str, Enum):
    summary = "summary"
    patterns = "patterns"
    weights = "weights"
    branches = "branches"
    elements = "elements"


class WignerTable(str, Enum):
    branches = "branches"
    vector = "vector"
    pseudo = "pseudo"


class Phase(str, Enum):
    condon_shortley = "condon-shortley"
    paper = "paper"


WeightArgument = Annotated[str, typer.Argument(metavar="WEIGHT", show_default=False, help="Such as 2,1,0.")]
QOption = Annotated[float | None, typer.Option("--q", metavar="Q", help="A real q > 0. Without it, exact.")]
FormatOption = Annotated[SheetFormat, typer.Option("--format", help="How to write the tables.")]
# The weight fixes the algebra. These are taken only so that a mismatch gets its reason.
RankOption = Annotated[int | None, typer.Option("--n", hidden=True)]
ParityOption = Annotated[str | None, typer.Option("--parity", hidden=True)]
JsonOption = Annotated[bool, typer.Option("--json", help="Short for --format json.")]


def _algebra_of(weight: str, n: int | None, parity: str | None) -> QuantumGroup:
    from qalgebra.api.groups import gl
    from qalgebra.modules.patterns import read_weight

    if n is None and parity is None:
        return gl(len(read_weight(weight)))
    return gl(n, parity=parity)


def _format(format: SheetFormat, as_json: bool) -> SheetFormat:
    if as_json and format not in (SheetFormat.text, SheetFormat.json):
        raise AlgebraError(f"give either --json or --format {format.value}")
    return SheetFormat.json if as_json else format


def _check_listable(dim: int, name: str, advice: str) -> None:
    from qalgebra.bounds import limits
    from qalgebra.errors import LimitError

    most = limits.dimension // _TABLE_SHARE
    if dim > most:
        size = f"{dim:,}" if dim < 10**30 else "above 10^30"
        raise LimitError(f"{name[:80]} has dimension {size}, and tables go up to {most:,}: {advice}")


def _heading(module: GelfandTsetlin) -> dict[str, Any]:
    return {"version": 1, "q": module.q, "n": module.algebra.n, "Lambda": module.highest_weight}


def module(
    weight: WeightArgument,
    q: QOption = None,
    table: Annotated[ModuleTable | None, typer.Option("--table", help="Print just this table.")] = None,
    element: Annotated[
        str | None, typer.Option("--element", metavar="EXPR", help="List this element in place of the e[m].")
    ] = None,
    root_free: Annotated[
        bool, typer.Option("--root-free", help="Use the basis with no square roots.")
    ] = False,
    format: FormatOption = SheetFormat.text,
    as_json: JsonOption = False,
    n: RankOption = None,
    parity: ParityOption = None,
) -> None:
    """Print the Gelfand-Tsetlin module with a highest weight."""
    format, algebra = _format(format, as_json), _algebra_of(weight, n, parity)
    if root_free and q is not None:
        raise AlgebraError("--root-free is exact: leave --q out")
    if element is not None and table not in (None, ModuleTable.elements):
        raise AlgebraError(f"--element has no effect on --table {table.value}")
    V = algebra.module(weight, q=q, orthonormal=not root_free)
    if table is not ModuleTable.summary:
        _check_listable(V.dim, V.name, "--table summary needs no basis")
    chosen = [table] if table else [ModuleTable.elements] if format is SheetFormat.csv else list(ModuleTable)
    sheets = [_module_sheet(V, name, element, root_free) for name in chosen]
    print_sheets(_heading(V), sheets, format)


def _module_sheet(V: GelfandTsetlin, table: ModuleTable, element: str | None, root_free: bool) -> Sheet:
    from qalgebra.algebra.tensor import Element
    from qalgebra.modules.patterns import dimension
    from qalgebra.modules.tables import matrix_entries

    rows: list[Any]
    if table is ModuleTable.summary:
        on = V.algebra.invariants(V.highest_weight, q=V.q)
        casimirs = {
            name: [on.casimir(m, tilde=tilde) for m in _CASIMIR_ORDERS]
            for name, tilde in (("C", False), ("Ctilde", True))
        }
        rows = [("dim", V.dim), ("qdim", on.qdim)]
        rows += [(f"{name}[{m}]", x) for name, values in casimirs.items() for m, x in enumerate(values, 1)]
        return Sheet(V.name, ("quantity", "value"), rows, {"dim": V.dim, "qdim": on.qdim, **casimirs})
    if table is ModuleTable.patterns:
        rows = list(zip(V.patterns, V.weights, strict=True))
        return Sheet("Basis", ("pattern", "weight"), rows, {"patterns": V.patterns})
    if table is ModuleTable.weights:
        rows = sorted(V.multiplicities.items(), reverse=True)
        return Sheet("Weights", ("weight", "multiplicity"), rows, {"weights": rows})
    if table is ModuleTable.branches:
        rows = [(branch, dimension(branch)) for branch in V.branches]
        return Sheet("Branches", ("Lambda0", "dim"), rows, {"branching": rows})
    fields: dict[str, Any]
    if element is None:
        fields = {
            name: {m: matrix_entries(V, V.algebra.scope[name][m]) for m in range(1, V.algebra.n)}
            for name in ("ef" if root_free else "e")
        }
        rows = [(f"{name}[{m}]", *row) for name, by_m in fields.items() for m in by_m for row in by_m[m]]
    else:
        x = V.algebra(element)
        if not isinstance(x, Element) and getattr(x, "legs", 0) != 1:
            raise AlgebraError(
                "--element takes an element, such as E[1,3] or A[2,1], not a tensor or a matrix"
            )
        fields = {"element": element, "entries": matrix_entries(V, x)}
        rows = [(element, *row) for row in fields["entries"]]
    return Sheet("Matrix elements", ("element", "source", "target", "value"), rows, fields)


def wigner(
    weight: WeightArgument,
    q: QOption = None,
    source: Annotated[
        str | None, typer.Option("--source", metavar="PATTERN", help='Only this source, as in "2,1,0;2,0;1".')
    ] = None,
    component: Annotated[
        int | None,
        typer.Option("--component", metavar="I", help="Only this basis vector of the first factor."),
    ] = None,
    target: Annotated[
        str | None, typer.Option("--target", metavar="PATTERN", help="Only this target.")
    ] = None,
    pseudo: Annotated[bool, typer.Option("--pseudo", help="Short for --table pseudo.")] = False,
    table: Annotated[WignerTable | None, typer.Option("--table", help="Print just this table.")] = None,
    times: Annotated[
        str | None,
        typer.Option(
            "--times", metavar="WEIGHT", help="Print Clebsch-Gordan coefficients with this second factor."
        ),
    ] = None,
    phase: Annotated[Phase | None, typer.Option("--phase", help="The phase for --times.")] = None,
    format: FormatOption = SheetFormat.text,
    as_json: JsonOption = False,
    n: RankOption = None,
    parity: ParityOption = None,
) -> None:
    """Print the invariants and the Wigner coefficients of a highest weight."""
    format, algebra = _format(format, as_json), _algebra_of(weight, n, parity)
    V = algebra.module(weight, q=q)
    is_filtered = (source, component, target) != (None, None, None)
    if times is not None:
        if is_filtered or pseudo or table:
            raise AlgebraError("--times goes only with --q, --phase and the options for the format")
        print_sheets(_heading(V), [_coupling_sheet(V, times, phase or Phase.condon_shortley)], format)
        return
    if phase is not None:
        raise AlgebraError("--phase goes with --times: Wigner coefficients have the paper's phase")
    if pseudo and table not in (None, WignerTable.pseudo):
        raise AlgebraError(f"give either --pseudo or --table {table.value}")
    table = WignerTable.pseudo if pseudo else table
    if is_filtered and table is WignerTable.branches:
        raise AlgebraError("--source, --component and --target have no effect on --table branches")
    if source is None:
        _check_listable(
            V.dim, V.name, "--source gives the coefficients of one pattern in a module of any size"
        )
    if table is None and target is not None:
        table = _table_reaching(V, target)
    chosen = [table] if table else [WignerTable.vector] if format is SheetFormat.csv else list(WignerTable)
    sheets = [
        _branch_sheet(V)
        if name is WignerTable.branches
        else _wigner_sheet(V, name, source, component, target)
        for name in chosen
        if not (is_filtered and name is WignerTable.branches)
    ]
    if None in (source, component, target):
        print_sheets(_heading(V), sheets, format)
    else:
        print_sheets(_heading(V) | {"value": sheets[0].rows[0][-1]}, sheets, format, only="value")


def _table_reaching(V: GelfandTsetlin, target: str) -> WignerTable:
    from qalgebra.modules.patterns import read_rows

    top = read_rows(target, V.algebra.n, V.algebra.n)[0]
    return WignerTable.pseudo if sum(top) < sum(V.highest_weight) else WignerTable.vector


def _branch_sheet(V: GelfandTsetlin) -> Sheet:
    from qalgebra.modules.tables import branch_values

    values = {branch: branch_values(V.highest_weight, branch, V.q) for branch in V.branches}
    rows: list[tuple[Any, ...]] = []
    for branch, named in values.items():
        for name, entries in named.items():
            for i, entry in enumerate(entries, 1):
                if isinstance(entry, list):
                    rows += [(branch, name, i, r, value) for r, value in enumerate(entry, 1)]
                else:
                    rows.append((branch, name, *((i, "") if name.startswith("omega") else ("", i)), entry))
    listed = [{"Lambda0": branch, **named} for branch, named in values.items()]
    return Sheet("Invariants", ("Lambda0", "quantity", "k", "r", "value"), rows, {"branches": listed})


def _wigner_sheet(
    V: GelfandTsetlin, table: WignerTable, source: str | None, component: int | None, target: str | None
) -> Sheet:
    from qalgebra.language.values import checked_index
    from qalgebra.modules.patterns import read_rows, read_valid_rows
    from qalgebra.modules.tables import wigner_entries
    from qalgebra.modules.wigner import wigner as coefficient

    n, pseudo = V.algebra.n, table is WignerTable.pseudo
    sources = V.patterns if source is None else (read_valid_rows(source, n, n),)
    if sources[0][0] != V.highest_weight:
        raise AlgebraError(f"the top row of the source must be the highest weight of {V.name}")
    components = range(1, n + 1) if component is None else [checked_index(component, n)]
    if target is None:
        rows = list(wigner_entries(sources, components, pseudo, V.q))
    else:
        end = read_rows(target, n, n)
        found = ((i, start, coefficient(start, i, end, pseudo)) for start in sources for i in components)
        is_single = source is not None and component is not None
        rows = [(i, start, end, x.root(V.q)) for i, start, x in found if x.sign or is_single]
    title = f"{'Pseudo-vector' if pseudo else 'Vector'} Wigner coefficients"
    return Sheet(
        title, ("i", "source", "target", "value"), rows, {"wigner_pseudo" if pseudo else "wigner": rows}
    )


def _coupling_sheet(V: GelfandTsetlin, times: str, phase: Phase) -> Sheet:
    algebra = cast("QuantumGroup", V.algebra)
    product = V.tensor(algebra.module(times, q=V.q))
    _check_listable(product.dim, product.name, "ask for single coefficients in Python")
    coupling = algebra.clebsch_gordan(V.highest_weight, times, q=V.q, phase=phase.value)
    rows = [(first, second, *coupled, value) for first, second, coupled, value in coupling.items()]
    fields = {"mu": algebra.module(times).highest_weight, "phase": phase.value, "clebsch_gordan": rows}
    return Sheet("Clebsch-Gordan coefficients", ("first", "second", "target", "copy", "value"), rows, fields)
