"""The methods of U for SymPy and for notebooks."""

from __future__ import annotations

from qalgebra.algebra.algebra import Algebra
from qalgebra.language.definitions import symbol_names
from qalgebra.language.values import Value
from qalgebra.quantum.general_linear import GeneralLinear
from qalgebra.syntax.latex import name_latex
from qalgebra.syntax.notebook import displayed


class ExchangeMethods(Algebra):
    def from_sympy(self, expression: object, symbols: object = None) -> Value:
        """The element, tensor or matrix that a SymPy expression stands for: the inverse of `to_sympy`.

        A commutative symbol is a scalar. One that looks like a generator must be named in `symbols`.
        """
        from qalgebra.algebra.symbolic import from_sympy  # SymPy is slow to import

        return from_sympy(self, expression, symbol_names(symbols))

    def latex(self) -> str:
        """The name of the algebra."""
        parities = self.presentation.parities
        if not isinstance(self, GeneralLinear):
            name = name_latex(self.presentation.rule_file.name.replace("-", "_"))
            return name + f"({len(parities)})" * bool(parities)
        odd = sum(parities)
        sizes = f"{len(parities) - odd}|{odd}" if odd else str(len(parities))
        order = "" if list(parities) == sorted(parities) else f"_{{{''.join(map(str, parities))}}}"
        return rf"U_q(\mathrm{{gl}}({sizes}){order})"

    def _repr_latex_(self) -> str:
        return displayed(self.latex())
