"""Differences that are infinite sums: they are decided to a height where that is sound, else on modules."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from qalgebra.proofs.instances import Instance
from qalgebra.quantum.representations import small_modules
from qalgebra.quantum.series import Series, twisted_text


def finite_instances(instance: Instance, height: int) -> Iterator[Instance]:
    """The instance as it is, or finite ones that each show a part of it."""
    difference = instance.difference
    if not isinstance(difference, Series):
        yield instance
    elif difference.is_truncatable:
        # Below its leading terms, any statement would hold for want of terms.
        terms, reached = difference.truncated(max(height, difference.leading_height()))
        shown = f"{twisted_text(terms)} + higher terms" if terms.parts else 0
        yield replace(instance, difference=shown, height=int(reached))
    else:
        shown_on = (
            replace(instance, difference=difference.on(*modules), module=name)
            for name, modules in small_modules(difference.algebra, difference.legs)
        )
        if instance.must_vanish:
            yield from shown_on
        else:
            # One module on which the sides differ is enough.
            tried = list(shown_on)
            yield next((found for found in tried if found.difference), tried[0])
