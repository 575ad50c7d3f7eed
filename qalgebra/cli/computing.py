"""The commands `normal` and `matrix`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from qalgebra.cli.options import Format, FormatOption, HeightOption, ParityOption, RankOption, SymbolsOption
from qalgebra.errors import AlgebraError

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

Expression = Annotated[str, typer.Argument(metavar="EXPR", show_default=False)]


def one_algebra(n: str | None, parity: str | None) -> Algebra:
    from qalgebra.api.runs import Run

    algebras = Run(n, parity).algebras()
    if len(algebras) != 1:
        raise AlgebraError("give one algebra, as in --n 3 or --parity 001")
    return algebras[0]


def normal(
    expression: Expression,
    n: RankOption = None,
    parity: ParityOption = None,
    symbols: SymbolsOption = None,
    height: HeightOption = None,
    format: FormatOption = Format.text,
) -> None:
    """Print the PBW normal form of an expression."""
    from qalgebra.cli.formats import formatted
    from qalgebra.quantum.series import DEFAULT_HEIGHT, Series, checked_height

    value = one_algebra(n, parity)(expression, symbols)
    if not isinstance(value, Series):
        print(formatted(value, format))
    elif format in (Format.text, Format.latex):
        print(
            value.shown(
                DEFAULT_HEIGHT if height is None else checked_height(height), as_latex=format is Format.latex
            )
        )
    else:
        raise AlgebraError("an infinite sum is printed as text or LaTeX only")


def matrix(
    expression: Expression,
    n: RankOption = None,
    parity: ParityOption = None,
    symbols: SymbolsOption = None,
    format: FormatOption = Format.text,
) -> None:
    """Print the entries of a matrix, such as A or Atilde^2."""
    from qalgebra.algebra.matrix import Matrix
    from qalgebra.cli.formats import formatted

    value = one_algebra(n, parity)(expression, symbols)
    if not isinstance(value, Matrix):
        raise AlgebraError("this is not a matrix: `qalgebra normal` prints elements and tensors")
    print(formatted(value, format))
