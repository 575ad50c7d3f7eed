"""An algebra as input for Singular's Plural: a G-algebra, with an ideal for the inverses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from math import gcd

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.monomials import Key, Terms, pack, pairing, unpack
from qalgebra.bounds import limits
from qalgebra.errors import AlgebraError
from qalgebra.scalars.scalar import ONE, ROOT_Q, PlainPolynomial, Scalar, q_power

# A variable of the ring: a letter, or a torus part.
Generator = str | int


def singular_source(algebra: Algebra) -> str:
    """The algebra for Plural, in the basis whose rules are shortest."""
    rings = [PluralRing(algebra, basis) for basis in range(algebra.bases.alphabet.basis_count)]
    return min((ring.source() for ring in rings), key=len)


class PluralRing:
    """The smallest ring that holds the generators, the rules and some further values, on each leg."""

    def __init__(self, algebra: Algebra, basis: int, values: Sequence[Terms] = (), legs: int = 1) -> None:
        self._algebra, self._basis, self._legs = algebra, basis, legs
        self._bases, self._alphabet = algebra.bases, algebra.bases.alphabet
        roots = [letter for letter, about in self._alphabet.letters.items() if not about.schema.is_cartan]
        limits.check("instances", 20 * len(roots) ** 2, "the number of rules to export")
        self._refuse_other_shapes()
        pairs = sorted(combinations(roots, 2), key=lambda pair: self._alphabet.order_key("".join(pair)))
        self._swapped = {(x, y): self._swap(x, y) for x, y in pairs}
        keys = [key for terms in (*self._swapped.values(), *values) for key in terms]
        self._lattice = _lattice_basis(torus for key in keys for _, torus in key)
        used = set("".join(word for key in keys for word, _ in key))
        cut = self._alphabet.cartan[-1] if self._alphabet.cartan else ""
        letters = sorted({*roots, *used})
        self.generators: list[Generator] = [
            *(letter for letter in letters if letter <= cut),
            *(sign * torus for torus in self._lattice for sign in (1, -1)),
            *(letter for letter in letters if letter > cut),
        ]
        self._rules = {pair: self._rule(*pair) for pair in combinations(self.generators, 2)}
        scalars = [c for terms in (*self._rules.values(), *values) for _, c in self._standard_terms(terms)]
        self._choose_field(scalars)
        names = [self._name(generator) for generator in self.generators]
        if len(set(names)) < len(names) or not all(name.isascii() and name[0] != "_" for name in names):
            names = [f"g{position}" for position in range(1, len(names) + 1)]
        self.names = names if legs == 1 else [f"{name}_on{leg + 1}" for leg in range(legs) for name in names]

    def _refuse(self, reason: str) -> AlgebraError:
        return AlgebraError(f"{self._algebra} is not a G-algebra, which Plural needs: {reason}")

    def _refuse_other_shapes(self) -> None:
        system, alphabet = self._algebra.presentation.systems[self._basis], self._alphabet
        letters = [letter for letter, about in alphabet.letters.items() if not about.is_exponential]
        if system.lengths != [2]:
            raise self._refuse("the left side of some rule is not a pair of generators")
        for x in letters:
            for y in letters:
                if alphabet.inverse(x) != y and (system.rule_for(x + y) is None) == (x > y):
                    rule = "no rule reorders" if x > y else "a rule rewrites"
                    raise self._refuse(f"{rule} {alphabet.text(x + y, self._basis)}")
        if self._legs > 1 and any(alphabet[x].parity for x in letters):
            raise self._refuse("its tensor products are graded")

    def _swap(self, x: Generator, y: Generator) -> Terms:
        """y·x in normal form. A letter commutes with its inverse, and the ideal does the rest."""
        if isinstance(x, str) and self._alphabet.inverse(x) == y:
            return {((x + y, 0),): ONE}
        return self._bases.products[self._basis](_element(y), _element(x))

    def _rule(self, x: Generator, y: Generator) -> Terms:
        if isinstance(x, int) and isinstance(y, int):
            return {}
        return self._swapped.get((x, y)) or self._swap(x, y)  # type: ignore[arg-type]

    def _choose_field(self, scalars: list[Scalar]) -> None:
        powers = {power for c in scalars for part in c.plain() for monomial in part for power in monomial}
        if any(variable.symbol and variable.in_exponent for variable, _ in powers):
            raise self._refuse("a symbol occurs in an exponent of q")
        # The parameter of the field is q^(halves/2).
        self.halves = gcd(2, *(count for variable, count in powers if variable == ROOT_Q))
        symbols = sorted({variable.symbol for variable, _ in powers} - {""})
        self._parameters = {"": "q" if self.halves == 2 else "t"}
        for position, name in enumerate(symbols, 1):
            self._parameters[name] = f"{name}_p" if name.isascii() and name[0] != "_" else f"p{position}"

    def _name(self, generator: Generator) -> str:
        if isinstance(generator, int):
            inverse = generator not in self._lattice
            return f"K{self._lattice.index(-generator if inverse else generator) + 1}{'inv' * inverse}"
        letter = self._alphabet[generator]
        name, indices = letter.label(self._basis)
        # The underscore keeps clear of Singular's own words.
        return f"{name}_{'_'.join(map(str, indices)).replace('-', 'm')}{'inv' * (letter.sign < 0)}"

    def _standard_terms(self, terms: Terms) -> list[tuple[tuple[int, ...], Scalar]]:
        """The exponents of each term, with its coefficient once the torus part stands in the middle."""
        standard = []
        for key, coefficient in terms.items():
            exponents: list[int] = []
            for word, torus in key:
                counts: Counter[Generator] = Counter(word)
                for vector, count in zip(self._lattice, _coordinates(torus, self._lattice), strict=True):
                    counts[vector if count > 0 else -vector] = abs(count)
                exponents += [counts[generator] for generator in self.generators]
                coefficient = coefficient.shifted(self._bases.centred(word, torus)[1])
            standard.append((tuple(exponents), coefficient))
        return standard

    def term(self, exponents: Sequence[int]) -> tuple[Key, Scalar]:
        """The ring's monomial with these exponents, as a key and a power of q."""
        key, halves, size = [], 0, len(self.generators)
        for leg in range(self._legs):
            powers = list(zip(self.generators, exponents[leg * size :], strict=False))
            word = "".join(g * count for g, count in powers if isinstance(g, str))
            torus = sum(g * count for g, count in powers if isinstance(g, int))
            key.append((word, torus))
            halves -= self._bases.centred(word, torus)[1]
        return tuple(key), q_power(halves)

    def polynomial(self, terms: Terms) -> str:
        return self._sum(self._standard_terms(terms), self.names)

    def _sum(self, terms: Iterable[tuple[tuple[int, ...], Scalar]], names: Sequence[str]) -> str:
        products = (
            [self._number(c), *(_power(name, k) for name, k in zip(names, exponents, strict=False) if k)]
            for exponents, c in terms
        )
        return " + ".join(map("*".join, products)) or "0"

    def _number(self, scalar: Scalar) -> str:
        top, bottom = map(self._laurent, scalar.plain())
        return f"({top})" if bottom == "1" else f"(({top})/({bottom}))"

    def _laurent(self, polynomial: PlainPolynomial) -> str:
        terms = []
        for monomial, whole in polynomial.items():
            powers = [
                _power(self._parameters[v.symbol], k if v.symbol else k // self.halves) for v, k in monomial
            ]
            size = str(abs(whole)) if powers or abs(whole) == 1 else f"number({abs(whole)})"
            terms.append("+-"[whole < 0] + "*".join(powers if size == "1" and powers else [size, *powers]))
        return "".join(terms).removeprefix("+")

    def _relations(self) -> Iterable[str]:
        """y·x = c·x·y + d, with d below x·y in the order of the ring."""
        size, degrees = len(self.generators), self._degrees()

        def rank(exponents: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
            return sum(k * degree for k, degree in zip(exponents, degrees, strict=True)), exponents

        for (i, x), (j, y) in combinations(enumerate(self.generators), 2):
            ordered = tuple(int(k in (i, j)) for k in range(size))
            rest = dict(self._standard_terms(self._rules[x, y]) or [(ordered, ONE)])
            factor = rest.pop(ordered, None)
            if factor is None or any(rank(exponents) > rank(ordered) for exponents in rest):
                pair = f"{self._name(y)}*{self._name(x)}"
                raise self._refuse(f"{pair} is not a multiple of the other order plus lower terms")
            for start in range(0, self._legs * size, size):
                at = f"[{start + i + 1},{start + j + 1}]"
                if factor != ONE:
                    yield f"swaps{at} = {self._number(factor)};"
                if rest:
                    yield f"tails{at} = {self._sum(rest.items(), self.names[start:])};"

    def _degrees(self) -> list[int]:
        """The letters' degrees, stretched so that a step of one outweighs the torus part of any rule."""
        tori = {torus for terms in self._swapped.values() for ((_, torus),) in terms}
        stretch = 1 + max((sum(map(abs, _coordinates(torus, self._lattice))) for torus in tori), default=0)
        return [1 if isinstance(g, int) else stretch * self._alphabet[g].degree for g in self.generators]

    def _meaning(self, generator: Generator) -> str:
        alphabet = self._alphabet
        if isinstance(generator, int):
            generator = "".join(alphabet.exponential(*entry) for entry in unpack(generator))
        return alphabet.text(generator, self._basis)

    def source(self) -> str:
        """Statements that leave the algebra as the current ring."""
        size, count = len(self.generators), len(self.names)
        if not size:
            raise self._refuse("it has no generators but the Cartan ones")
        inverses = [
            f"{self.names[start + i]}*{self.names[start + j]} - 1"
            for start in range(0, count, size)
            for (i, x), (j, y) in combinations(enumerate(self.generators), 2)
            if y == (-x if isinstance(x, int) else self._alphabet.inverse(x))
        ]
        has_inverse_letters = any(isinstance(g, str) and self._alphabet[g].sign < 0 for g in self.generators)
        weights = ",".join(map(str, self._degrees() * self._legs))
        parameters = ",".join(self._parameters.values())
        lines = [
            f"// {self._algebra} for Plural, with only those Cartan elements that its rules need.",
            "// The normal form of p is reduce(p, inverses).",
            *(["// t = q^(1/2)"] if self.halves == 1 else []),
            *(
                f"// {name} = {self._meaning(g)}"
                for name, g in zip(self.names, self.generators, strict=False)
            ),
            f"ring commuting = (0,{parameters}), ({','.join(self.names)}), Wp({weights});",
            f"matrix swaps[{count}][{count}]; matrix tails[{count}][{count}]; int row, column;",
            f"for (row = 1; row < {count}; row++) {{",
            f"  for (column = row + 1; column <= {count}; column++) {{ swaps[row,column] = 1; }}",
            "}",
            *self._relations(),
            "def algebra = nc_algebra(swaps, tails); setring algebra;",
            f"ideal inverses = {', '.join(inverses) or 0};",
            # Each K·K⁻¹ − 1 is central, so those alone are already a standard basis.
            "inverses = twostd(inverses);" if has_inverse_letters else 'attrib(inverses, "isSB", 1);',
        ]
        return "\n".join(lines) + "\n"


def _element(generator: Generator) -> Terms:
    return {((generator, 0) if isinstance(generator, str) else ("", generator),): ONE}


def _power(name: str, exponent: int) -> str:
    return name if exponent == 1 else f"{name}^{exponent}" if exponent > 0 else f"{name}^({exponent})"


def _lattice_basis(tori: Iterable[int]) -> list[int]:
    """An echelon basis of the lattice that the torus parts span, by Euclid's algorithm on leading entries."""
    pivots: dict[int, int] = {}
    for torus in dict.fromkeys(tori):
        while torus:
            position, entry = unpack(torus)[0]
            if position not in pivots:
                pivots[position] = torus if entry > 0 else -torus
                break
            torus -= entry // unpack(pivots[position])[0][1] * pivots[position]
            if pairing(torus, pack([(position, 1)])):
                pivots[position], torus = torus, pivots[position]
    return [pivots[position] for position in sorted(pivots)]


def _coordinates(torus: int, basis: list[int]) -> list[int]:
    counts = []
    for vector in basis:
        position, entry = unpack(vector)[0]
        counts.append(dict(unpack(torus)).get(position, 0) // entry)
        torus -= counts[-1] * vector
    return counts
