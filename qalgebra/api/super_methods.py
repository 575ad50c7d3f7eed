"""The methods of U that give modules for a superalgebra."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qalgebra.quantum.general_linear import GeneralLinear

if TYPE_CHECKING:
    from qalgebra.modules.module import Module


class SuperMethods(GeneralLinear):
    def vector_module(self) -> Module:
        """V, on which E[i,j] acts as a matrix unit. Its basis vectors have the parities of the indices."""
        from qalgebra.modules.kac import VectorModule

        return VectorModule(self)

    def kac_module(self, weight: object) -> Module:
        """The Kac module of gl(m, n), for an integer weight that is dominant in each of its two blocks.

        >>> from qalgebra import gl
        >>> gl(2, 1).kac_module((1, 0, 3))
        K(1,0,3) of gl(2, 1): dimension 8, exact
        """
        from qalgebra.modules.kac import KacModule

        return KacModule(self, weight)
