"""The methods of U that give modules and their coefficients."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qalgebra.quantum.general_linear import GeneralLinear

if TYPE_CHECKING:
    from qalgebra.modules.irreducible import GelfandTsetlin


def _optional_q(q: object) -> float | None:
    from qalgebra.scalars.floats import real_q

    return None if q is None else real_q(q)


class ModuleMethods(GeneralLinear):
    """With `q`, a real number above 0, each method gives floats. Without, it is exact."""

    def module(self, weight: object, *, q: float | None = None, orthonormal: bool = False) -> GelfandTsetlin:
        """The irreducible module with a dominant highest weight, in its Gelfand–Tsetlin basis.

        The exact basis has no square roots unless it is `orthonormal`. The numeric one is always orthonormal.

        >>> from qalgebra import gl
        >>> gl(3).module((2, 1, 0))
        V(2,1,0) of gl(3): dimension 8, exact
        """
        from qalgebra.modules.irreducible import GelfandTsetlin
        from qalgebra.modules.module import Form
        from qalgebra.modules.patterns import read_weight, refuse_superalgebra

        refuse_superalgebra(self, "Gelfand-Tsetlin modules")
        form = Form(bool(orthonormal) or q is not None, _optional_q(q))
        return GelfandTsetlin(self, read_weight(weight, self.n), form)
