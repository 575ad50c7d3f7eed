"""Values in the formats that the commands print."""

from __future__ import annotations

import json
import sys
from typing import Any

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.tensor import Tensor
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value
from qalgebra.quantum.writing import written

FORMATS = ("text", "latex", "sympy", "json")


def formatted(value: Value, format: str, basis: str = "E", raising: str = "right") -> str:
    is_plain = (basis, raising) == ("E", "right")
    if format in ("text", "latex"):
        shown = value if is_plain else written(value, basis, raising)
        return str(shown.latex() if format == "latex" else shown)
    if not is_plain:
        raise AlgebraError("another basis or order can be written as text or as latex only")
    if not isinstance(value, (Tensor, Matrix)):
        raise AlgebraError("this value can be written as text or as latex only")
    if format == "sympy":
        from sympy import srepr  # slow to import

        # The plain form would not say which symbols do not commute.
        usual = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            return str(srepr(value.to_sympy()))
        finally:
            sys.set_int_max_str_digits(usual)
    return json.dumps({"algebra": repr(value.algebra), **_described(value)}, indent=2, ensure_ascii=False)


def _described(value: Tensor | Matrix) -> dict[str, Any]:
    if isinstance(value, Matrix):
        return {"size": value.size, "entries": [[str(entry) for entry in row] for row in value.rows()]}
    terms = [
        {"monomial": str(monomial), "coefficient": str(coefficient)}
        for monomial, coefficient in value.terms()
    ]
    return {"legs": value.legs, "text": str(value), "terms": terms}
