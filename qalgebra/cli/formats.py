"""Values in the formats that the commands print."""

from __future__ import annotations

import json
from typing import Any

from qalgebra.algebra.matrix import Matrix
from qalgebra.algebra.tensor import Tensor
from qalgebra.cli.options import Format


def formatted(value: Tensor | Matrix, format: Format) -> str:
    if format is Format.json:
        return json.dumps({"algebra": repr(value.algebra), **_described(value)}, indent=2, ensure_ascii=False)
    return value.latex() if format is Format.latex else str(value)


def _described(value: Tensor | Matrix) -> dict[str, Any]:
    if isinstance(value, Matrix):
        return {"size": value.size, "entries": [[str(entry) for entry in row] for row in value.rows()]}
    terms = [
        {"monomial": str(monomial), "coefficient": str(coefficient)}
        for monomial, coefficient in value.terms()
    ]
    return {"legs": value.legs, "text": str(value), "terms": terms}
