"""Compute and prove identities in the quantum group U_q(gl(n)).

The names in `__all__` are the public interface; the submodules are not. Each name is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qalgebra.algebra.legs import tensor as tensor
    from qalgebra.algebra.matrix import Matrix as Matrix
    from qalgebra.algebra.tensor import Element as Element
    from qalgebra.algebra.tensor import Tensor as Tensor
    from qalgebra.api.graphs import claim_graph as claim_graph
    from qalgebra.api.graphs import rewriting_graph as rewriting_graph
    from qalgebra.api.graphs import to_dot as to_dot
    from qalgebra.api.groups import QuantumGroup as QuantumGroup
    from qalgebra.api.groups import gl as gl
    from qalgebra.api.groups import symbols as symbols
    from qalgebra.api.morphisms import morphism as morphism
    from qalgebra.api.proving import prove as prove
    from qalgebra.api.proving import prove_all as prove_all
    from qalgebra.api.proving import verify as verify
    from qalgebra.api.rules import check_rules as check_rules
    from qalgebra.api.rules import complete_rules as complete_rules
    from qalgebra.api.rules import load_algebra as load_algebra
    from qalgebra.api.storage import load as load
    from qalgebra.api.storage import save as save
    from qalgebra.api.tracing import replay as replay
    from qalgebra.api.tracing import trace as trace
    from qalgebra.bounds import limits as limits
    from qalgebra.caches import clear_caches as clear_caches
    from qalgebra.errors import AlgebraError as AlgebraError
    from qalgebra.errors import LimitError as LimitError
    from qalgebra.errors import ParseError as ParseError
    from qalgebra.errors import QalgebraError as QalgebraError
    from qalgebra.errors import RuleError as RuleError
    from qalgebra.language.builtins import comm as comm
    from qalgebra.language.builtins import scomm as scomm
    from qalgebra.modules.module import Module as Module
    from qalgebra.modules.sparse import SparseMatrix as SparseMatrix
    from qalgebra.modules.surds import Surd as Surd
    from qalgebra.proofs.verdict import Report as Report
    from qalgebra.proofs.verdict import Verdict as Verdict
    from qalgebra.quantum.series import Series as Series
    from qalgebra.quantum.specialisation import root_of_unity as root_of_unity
    from qalgebra.quantum.specialisation import subs as subs
    from qalgebra.quantum.writing import written as written
    from qalgebra.scalars.qnumbers import qbinom as qbinom
    from qalgebra.scalars.qnumbers import qfact as qfact
    from qalgebra.scalars.qnumbers import qint as qint
    from qalgebra.scalars.scalar import Scalar as Scalar
    from qalgebra.scalars.scalar import q as q

_NAMES_BY_MODULE = {
    "algebra.legs": ["tensor"],
    "algebra.matrix": ["Matrix"],
    "algebra.tensor": ["Element", "Tensor"],
    "api.graphs": ["claim_graph", "rewriting_graph", "to_dot"],
    "api.groups": ["QuantumGroup", "gl", "symbols"],
    "api.morphisms": ["morphism"],
    "api.proving": ["prove", "prove_all", "verify"],
    "api.rules": ["check_rules", "complete_rules", "load_algebra"],
    "api.storage": ["load", "save"],
    "api.tracing": ["replay", "trace"],
    "bounds": ["limits"],
    "caches": ["clear_caches"],
    "errors": ["AlgebraError", "LimitError", "ParseError", "QalgebraError", "RuleError"],
    "language.builtins": ["comm", "scomm"],
    "modules.module": ["Module"],
    "modules.sparse": ["SparseMatrix"],
    "modules.surds": ["Surd"],
    "proofs.verdict": ["Report", "Verdict"],
    "quantum.series": ["Series"],
    "quantum.specialisation": ["root_of_unity", "subs"],
    "quantum.writing": ["written"],
    "scalars.qnumbers": ["qbinom", "qfact", "qint"],
    "scalars.scalar": ["Scalar", "q"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'qalgebra' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"qalgebra.{_MODULE_OF[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__
