"""The names that an identity on modules may use."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

from qalgebra.algebra.functions import as_matrix
from qalgebra.errors import AlgebraError
from qalgebra.language.scope import Deferred
from qalgebra.language.values import Family, Value, checked_index, out_of_range
from qalgebra.modules import measured
from qalgebra.modules.cut import CutModule
from qalgebra.modules.operators import Operator, as_operator
from qalgebra.modules.patterns import Pattern, bumped, is_dominant, is_valid, moved, row
from qalgebra.modules.surds import Surd, square_root
from qalgebra.scalars.factoring import has_positive_zero_or_pole
from qalgebra.scalars.qnumbers import whole_number
from qalgebra.scalars.scalar import ZERO, Scalar


def by_entry_and_row(name: str, n: int, member: Callable[[int, int], Value]) -> Family:
    """X[k,m], where X[k] is short for X[k,n]."""

    def pick(indices: tuple[int, ...]) -> Value:
        if len(indices) not in (1, 2):
            raise AlgebraError(f"write {name}[k] or {name}[k,m]")
        m = checked_index(indices[1], n, 1) if len(indices) == 2 else n
        return member(checked_index(indices[0], m, 0), m)

    return Family(name, pick)


def _change(n: int, r: Value, m: Value, step: Value) -> tuple[int, int, int]:
    level = checked_index(m, n, 1)
    return checked_index(r, level, 0), level, whole_number(step, "a step")


def _sqrt(x: Value, /) -> Surd:
    """Only a function of one sign has a root that is a single formula for all q > 0."""
    root = square_root(x)
    if root and has_positive_zero_or_pole(Scalar((root * root).as_scalar())):
        raise AlgebraError(f"sqrt needs a function with no zero or pole at any q > 0, unlike {str(x)[:60]}")
    return root


@lru_cache(maxsize=256)
def operator_names(module: CutModule) -> dict[str, Value]:
    """The names that depend on the module alone, so that all claims share their work."""
    algebra, n = module.algebra, module.algebra.n

    def projector(k: int, m: int, tilde: bool) -> Operator:
        return Operator(module, module._exact_projector(k, tilde, m)._column, m)

    def label(k: int, m: int) -> Operator:
        entries = [row(pattern, m)[k - 1] for pattern in module.patterns]
        return Operator(module, lambda j: {j: Scalar(entries[j])} if entries[j] else {})

    def shift(x: Value, r: Value, m: Value, step: Value, /) -> Operator:
        whole, (k, level, by) = as_operator(module, x), _change(n, r, m, step)
        rows = [row(pattern, level) for pattern in module.patterns] * (whole.size or 1)
        return Operator(
            module,
            lambda j: {i: entry for i, entry in whole.column(j).items() if rows[i] == bumped(rows[j], k, by)},
            whole.size,
        )

    def summand(r: Value, step: Value, /) -> Operator:
        if step not in (1, -1):
            raise AlgebraError("the step of a summand is 1 or -1")
        weight = bumped(module.highest_weight, checked_index(r, n, 0), 1 if step == 1 else -1)
        return Operator(module, partial(measured.projection, module, weight, step == -1), n)

    def block(x: Value, size: Value, /) -> Value:
        return (x if isinstance(x, Operator) else as_matrix(x, "block")).block(size)

    def moduletrace(x: Value, /) -> Scalar:
        operator = as_operator(module, x)
        if operator.size is not None:
            raise AlgebraError("moduletrace needs an operator, not a matrix of them")
        return sum((operator.column(j).get(j, ZERO) for j in range(module.dim)), ZERO)

    def qtrace(x: Value, kind: Value = None, /) -> Value:
        if isinstance(x, Operator):
            raise AlgebraError("on a module, write the q-trace as a sum over the diagonal, or use C[m]")
        return algebra.scope["qtrace"](x, kind)

    def acting(name: str) -> Operator:
        return as_operator(module, algebra.scope[name])

    return {
        **{name: Deferred(partial(acting, name)) for name in ("A", "Atilde", "Abar")},
        "P": by_entry_and_row("P", n, partial(projector, tilde=False)),
        "Ptilde": by_entry_and_row("Ptilde", n, partial(projector, tilde=True)),
        "Lambdahat": by_entry_and_row("Lambdahat", n, label),
        "shift": shift,
        "summand": summand,
        "block": block,
        "moduletrace": moduletrace,
        "sqrt": _sqrt,
        "qtrace": qtrace,
    }


def pattern_names(module: CutModule, top: Pattern) -> dict[str, Value]:
    """The names that depend on the top rows of the vectors at hand."""
    n = module.algebra.n

    def fixed(m: int) -> int:
        if m <= n - len(top):
            raise AlgebraError(f"row {m} is not fixed here: use check on-branches or check on-patterns")
        return m

    def changed(*changes: Value) -> Pattern:
        if not changes or len(changes) % 3:
            raise AlgebraError("expected an entry, a row and a step, once or several times")
        pattern = top
        for at in range(0, len(changes), 3):
            r, m, step = _change(n, *changes[at : at + 3])
            pattern = moved(pattern, r, fixed(m), step)
        return pattern

    def allowed(*changes: Value) -> bool:
        pattern = changed(*changes)
        return is_dominant(pattern[0]) and is_valid(pattern)

    def entry(x: Value, /, *changes: Value) -> Surd:
        fixed(1)
        operator, source = as_operator(module, x), module._positions[top]
        if operator.size is not None:
            raise AlgebraError("entry needs an operator, not a matrix of them")
        target = module._positions.get(changed(*changes) if changes else top)
        if target not in operator.column(source):
            return Surd()
        assert target is not None
        ratio = module._squared_length(target) / module._squared_length(source)
        value: Surd = square_root(ratio) * operator.column(source)[target]
        return value

    def reduced(pseudo: bool, k: Value, r: Value = 0, /) -> Surd:
        entry_k, entry_r = (whole_number(index, "an index") for index in (k, r))
        if not (0 <= entry_k <= n and 0 <= entry_r < n):
            raise out_of_range(f"the indices {entry_k}, {entry_r} are outside 0..{n} and 0..{n - 1}", None)
        weight = bumped(top[0], entry_k, -1 if pseudo else 1) if entry_k else top[0]
        return measured.reduced_wigner(
            module, row(top, fixed(n - 1)) if n > 1 else (), weight, entry_r, pseudo
        )

    return {
        "Lambda": by_entry_and_row("Lambda", n, lambda k, m: row(top, fixed(m))[k - 1]),
        "allowed": allowed,
        "dominant": lambda *changes: all(map(is_dominant, changed(*changes))),
        "entry": entry,
        "rwc": partial(reduced, False),
        "rwcbar": partial(reduced, True),
    }
