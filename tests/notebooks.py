"""Runs a notebook's cell as Jupyter would, without Jupyter."""

import ast
import io
from contextlib import redirect_stdout


def outputs(source, names, count):
    """What the cell prints, and the text and LaTeX of its last expression."""
    statements = ast.parse(source).body
    last = statements.pop().value if isinstance(statements[-1], ast.Expr) else ast.Constant(None)
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(ast.Module(statements, []), "cell", "exec"), names)
        value = eval(compile(ast.fix_missing_locations(ast.Expression(last)), "cell", "eval"), names)
    found = [{"name": "stdout", "output_type": "stream", "text": printed.getvalue()}] * bool(
        printed.getvalue()
    )
    if value is not None:
        data = {"text/plain": repr(value)}
        if hasattr(value, "_repr_latex_"):
            data["text/latex"] = value._repr_latex_()
        found.append(
            {"data": data, "execution_count": count, "metadata": {}, "output_type": "execute_result"}
        )
    return found
