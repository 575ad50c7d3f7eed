"""The methods of U that give modules and their coefficients."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qalgebra.quantum.general_linear import GeneralLinear

if TYPE_CHECKING:
    from qalgebra.modules.coupling import ClebschGordan
    from qalgebra.modules.invariants import Invariants
    from qalgebra.modules.irreducible import GelfandTsetlin
    from qalgebra.modules.verma import Verma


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

    def verma(self, weight: object) -> Verma:
        """The Verma module with any highest weight of integers, or of linear forms in symbols."""
        from qalgebra.modules.patterns import read_row
        from qalgebra.modules.verma import Verma

        return Verma(self, read_row(weight, self.n, symbolic=True))

    def invariants(self, weight: object, branch: object = None, *, q: float | None = None) -> Invariants:
        """The roots, Casimir eigenvalues, ω, γ and μ of a weight and a branch. Both may hold symbols."""
        from qalgebra.modules.invariants import Invariants
        from qalgebra.modules.patterns import read_valid_rows, read_weight, refuse_superalgebra

        refuse_superalgebra(self, "these invariants")
        top = read_weight(weight, self.n, symbolic=True)
        below = None if branch is None else read_valid_rows((top, branch), self.n, 2)[1]
        return Invariants(self, top, below, _optional_q(q))

    def wigner(
        self, source: object, i: int, target: object, *, pseudo: bool = False, q: float | None = None
    ) -> Any:
        """⟨target | e_i ⊗ source⟩ for the vector module, or the pseudo-vector one, with the paper's phase.

        >>> from qalgebra import gl
        >>> gl(2).wigner("1,0;0", 1, "1,1;1")
        -q^(-1/2)*sqrt(1/qint(2))
        """
        from qalgebra.language.values import checked_index
        from qalgebra.modules.wigner import wigner

        old, new = _source_and_target(self, source, target, self.n)
        return wigner(old, checked_index(i, self.n), new, bool(pseudo)).root(_optional_q(q))

    def reduced_wigner(
        self, source: object, target: object, *, pseudo: bool = False, q: float | None = None
    ) -> Any:
        """The reduced coefficient between two pairs (weight, branch), with the paper's phase.

        >>> from qalgebra import gl
        >>> gl(3).reduced_wigner("1,0,0;1,0", "1,1,0;1,0")
        q^(1/2)*sqrt(1/qint(2))
        """
        from qalgebra.modules.wigner import reduced_wigner

        old, new = _source_and_target(self, source, target, 2)
        return reduced_wigner(old, new, bool(pseudo)).root(_optional_q(q))

    def matrix_element(self, source: object, x: object, target: object, *, q: float | None = None) -> Any:
        """⟨target | x | source⟩ between orthonormal vectors, without building the module.

        >>> from qalgebra import gl
        >>> gl(2).matrix_element("1000,0;7", "e[1]", "1000,0;8")
        sqrt(qint(8)*qint(993))
        """
        from qalgebra.modules.paths import matrix_element
        from qalgebra.modules.surds import Surd, terms_at

        (old, new), number = _source_and_target(self, source, target, self.n), _optional_q(q)
        terms = matrix_element(self.tensor_of(self(x)), old, new)
        return Surd(terms) if number is None else terms_at(terms, number)

    def clebsch_gordan(
        self, first: object, second: object, *, q: float | None = None, phase: str = "condon-shortley"
    ) -> ClebschGordan:
        """The Clebsch–Gordan coefficients of V(first) ⊗ V(second). The phase may also be "paper"."""
        from qalgebra.modules.coupling import ClebschGordan
        from qalgebra.modules.patterns import read_weight, refuse_superalgebra

        refuse_superalgebra(self, "Clebsch-Gordan coefficients")
        return ClebschGordan(
            self, read_weight(first, self.n), read_weight(second, self.n), _optional_q(q), phase
        )


def _source_and_target(algebra: GeneralLinear, source: object, target: object, rows: int) -> tuple[Any, Any]:
    """A source must be valid. A target need only have the right shape, since an invalid one gives 0."""
    from qalgebra.modules.patterns import read_rows, read_valid_rows, refuse_superalgebra

    refuse_superalgebra(algebra, "Gelfand-Tsetlin patterns and Wigner coefficients")
    return read_valid_rows(source, algebra.n, rows), read_rows(target, algebra.n, rows)
