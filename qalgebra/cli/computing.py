"""The commands `normal` and `matrix`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from qalgebra.cli.options import Format, FormatOption, RankOption, SymbolsOption
from qalgebra.errors import AlgebraError

if TYPE_CHECKING:
    from qalgebra.algebra.algebra import Algebra

Expression = Annotated[str, typer.Argument(metavar="EXPR", show_default=False)]


def one_algebra(n: str | None) -> Algebra:
    from qalgebra.api.proving import chosen_algebras

    algebras = chosen_algebras(n, None)
    if len(algebras) != 1:
        raise AlgebraError("give one rank, as in --n 3")
    return algebras[0]


def normal(
    expression: Expression,
    n: RankOption = None,
    symbols: SymbolsOption = None,
    format: FormatOption = Format.text,
) -> None:
    """Print the PBW normal form of an expression."""
    from qalgebra.cli.formats import formatted

    print(formatted(one_algebra(n)(expression, symbols), format))


def matrix(
    expression: Expression,
    n: RankOption = None,
    symbols: SymbolsOption = None,
    format: FormatOption = Format.text,
) -> None:
    """Print the entries of a matrix, such as A or Atilde^2."""
    from qalgebra.algebra.matrix import Matrix
    from qalgebra.cli.formats import formatted

    value = one_algebra(n)(expression, symbols)
    if not isinstance(value, Matrix):
        raise AlgebraError("this is not a matrix: `qalgebra normal` prints elements and tensors")
    print(formatted(value, format))
