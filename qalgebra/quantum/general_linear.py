"""U_q(gl(n)) and U_q(gl(m|n)): the shipped rule file, with embeddings and q-traces."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property, partial
from typing import Any, ClassVar, TypeVar

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.functions import as_matrix
from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.morphism import Morphism
from qalgebra.algebra.tensor import Tensor
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.language.evaluator import arithmetic, integer, note_small_rank
from qalgebra.language.scope import Scope
from qalgebra.language.values import Form, Operand, Value, checked_index, out_of_range, total
from qalgebra.quantum.centre import centre_names, eigenvalue, is_central
from qalgebra.quantum.quasitriangular import ModuleFunction, r_matrix_names
from qalgebra.quantum.representations import representation_of
from qalgebra.quantum.tensor_operators import OperatorTest, adjoint, check_tensor_operator
from qalgebra.quantum.vocabulary import structure_names
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rulefile import RuleFile, read_rule_file
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import Scalar, q
from qalgebra.shipped import RULES_FOLDER
from qalgebra.syntax import tree
from qalgebra.syntax.statements import read_source

Same = TypeVar("Same", bound="GeneralLinear")


@cache
def gl_rule_file() -> RuleFile:
    return read_rule_file(read_source(RULES_FOLDER / "gl.rules", "gl.rules"))


def twice_rho(parities: tuple[int, ...]) -> list[int]:
    """(2ρ, ε_i) for each index: the signs after it, less the signs before it."""
    signs = [1 - 2 * parity for parity in parities]
    return [sum(signs[i + 1 :]) - sum(signs[:i]) for i in range(len(signs))]


class GeneralLinear(Algebra):
    _made: ClassVar[dict[tuple[type, int, tuple[int, ...]], Any]] = {}

    @classmethod
    def of(cls: type[Same], parities: tuple[int, ...], rule_file: RuleFile | None = None) -> Same:
        """The one algebra with these parities of its indices."""
        limits.check("rank", len(parities), f"the rank {len(parities):,}")
        rule_file = rule_file or gl_rule_file()
        key = (cls, id(rule_file), parities)
        made: Same = cls._made.get(key) or cls._made.setdefault(key, cls(Presentation(rule_file, parities)))
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).of, (self.parities,)

    @property
    def n(self) -> int:
        """The number of indices."""
        return len(self.parities)

    @property
    def parities(self) -> tuple[int, ...]:
        """The parity of each index."""
        return self.presentation.parities

    def __repr__(self) -> str:
        odd = sum(self.parities)
        if list(self.parities) != sorted(self.parities):
            return f'gl(parity="{"".join(map(str, self.parities))}")'
        return f"gl({self.n - odd}, {odd})" if odd else f"gl({self.n})"

    def _is_certified(self) -> bool:
        return self.presentation.rule_file is gl_rule_file()

    def _functions(self) -> dict[str, Value]:
        common = super()._functions()
        return {
            **common,
            **r_matrix_names(self, common),
            **centre_names(self),
            **structure_names(self),
            "ad": partial(adjoint, self),
            "rho": self._rho,
            "qtrace": ModuleFunction(self._qtrace, 1, 2),
            "embed": Form(self._embed_form),
        }

    def casimir(self, m: int, *, tilde: bool = False) -> Value:
        """C_m, the q-trace of A^m, or C̃_m, that of Ã^m."""
        return self.scope["Ctilde" if tilde else "C"][m]

    def is_central(self, x: Value) -> bool:
        """Whether an element commutes with every generator, in the graded sense."""
        return is_central(self, x)

    def eigenvalue(self, x: Value, weight: Iterable[Value]) -> Scalar:
        """The value of a central element on a module with this highest weight, which may be symbolic.

        >>> from qalgebra import gl, symbols
        >>> gl(2).eigenvalue(gl(2).qdet, symbols("a b"))
        q^(-2*a - 2*b - 2)
        """
        return eigenvalue(self, x, weight)

    def is_tensor_operator(self, components: Iterable[Value], module: Value) -> OperatorTest:
        """Whether ad(a, T_α) = Σ_β π(a)_βα T_β for each generator a of the module's algebra."""
        return check_tensor_operator(self, components, module)

    def _rho(self, i: Value, /) -> Scalar:
        index = checked_index(i, self.n, 0)
        return Scalar(self._twice_rho[index - 1]) / 2

    @cached_property
    def _twice_rho(self) -> list[int]:
        return twice_rho(self.parities)

    def _qtrace(self, value: Value, module: Value = None, /) -> Value:
        """The supertrace of π(q^(2h_ρ))·M. A leading block takes the ρ of its own subalgebra."""
        matrix = as_matrix(value, "qtrace")
        if module is None and (
            len(matrix._modules) != 1 or not matrix._modules <= set(self.presentation.rule_file.maps)
        ):
            raise AlgebraError(
                "the q-trace depends on the module that the matrix acts on: "
                "write qtrace(M, pi) as for Atilde, or qtrace(M, pibar) as for A"
            )
        pi = representation_of(self, self.map(*matrix._modules) if module is None else module)
        if matrix.size > pi.dimension:
            raise AlgebraError(f"a matrix of size {matrix.size} does not act on {pi.name}")
        parities = self.parities[: matrix.size] if matrix.size < pi.dimension else self.parities
        weights = pi(q ** total(r * self.E[i, i] for i, r in enumerate(twice_rho(parities), 1)))
        return total(
            (1 - 2 * pi.parities[i - 1]) * weights[i, i] * matrix[i, i] for i in range(1, matrix.size + 1)
        )

    def subalgebra(self: Same, rank: int) -> Same:
        """The algebra of the first `rank` indices."""
        rank = whole_number(rank, "the rank of a subalgebra")
        if not 1 <= rank <= self.n:
            raise out_of_range(f"the rank {rank} of the subalgebra is outside 1..{self.n}", None)
        return self.of(self.parities[:rank], self.presentation.rule_file)

    def embed(self, value: Value) -> Value:
        """An element, tensor or matrix of the algebra of the first few indices, as one of this algebra.

        >>> from qalgebra import gl
        >>> gl(3).embed(gl(2).A) == gl(3).A.block(2)
        True
        """
        if not isinstance(value, Operand):
            return self.tensor_of(value)
        smaller = value.algebra if isinstance(value, (Tensor, Matrix)) else None
        if not isinstance(smaller, GeneralLinear) or smaller.parities != self.parities[: smaller.n]:
            raise AlgebraError(f"only values from the algebra of its first few indices embed in {self}")
        return _embedding(smaller, self)(value)

    def _embed_form(self, call: tree.Call, scope: Scope) -> Value:
        """embed(X, m): X worked out with n = m, where every name means what it does there."""
        if len(call.arguments) != 2 or any(isinstance(argument, tree.Keyword) for argument in call.arguments):
            raise AlgebraError("expected embed(X, m), with m the rank of the subalgebra")
        rank = integer(call.arguments[1], scope, "the rank of a subalgebra")
        if not 1 <= rank <= self.n:
            error = out_of_range(f"the rank {rank} of the subalgebra is outside 1..{self.n}", None)
            note_small_rank(error, call.arguments[1], rank)
            raise error
        value = arithmetic(call.arguments[0], scope.moved_to(self.subalgebra(rank).scope))
        if not isinstance(value, Operand):
            return value
        if rank < self.n and getattr(value, "algebra", None) is self:
            raise AlgebraError(
                f"this was already worked out in {self}, as an argument: write it inside embed"
            )
        return self.embed(value)


@cache
def _embedding(smaller: GeneralLinear, larger: GeneralLinear) -> Morphism:
    images = {
        character: partial(larger._generator, letter.label(0))
        for character, letter in smaller.bases.alphabet.letters.items()
        if smaller.is_given(character)
    }
    return Morphism("embed", smaller, images, legwise=True)
