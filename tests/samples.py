"""Seeded random expressions."""


def random_word(chance, n, length):
    """A product of root vectors of both kinds, Cartan generators and their exponentials, as text."""
    factors = []
    for _ in range(length):
        i, j = chance.randint(1, n), chance.randint(1, n)
        if i != j:
            factors.append(f"{chance.choice(['E', 'E', 'Eprime'])}[{i},{j}]")
        else:
            factors.append(
                chance.choice([f"E[{i},{i}]", f"q^({chance.choice([-3, -1, 1, 2])}*E[{i},{i}]/2)"])
            )
    return "*".join(factors)


def random_expression(chance, n, length=3):
    scalars = ["1", "2", "q", "q^(-1/2)", "(q + 3)/(q^2 - 1)", "(q - q^-1)", "1/3"]
    terms = [
        f"{chance.choice(scalars)}*{random_word(chance, n, chance.randint(1, length))}" for _ in range(2)
    ]
    return chance.choice([" + ", " - "]).join(terms)
