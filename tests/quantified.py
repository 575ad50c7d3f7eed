"""Random quantified identities: true ones, and ones with a small fault that may show only at a large n."""

import re
from random import Random

LETS = """
let lam = q - q^-1
let H[i,j] = E[i,i] - E[j,j]
let s[i,k] = delta(i,k) - delta(i+1,k)
"""

# A condition on i and j in 1..n, and two sides that are equal under it. Sums run over k.
FACTS = [
    ("i < j", "E[i,j]*Eprime[j,i]", "Eprime[j,i]*E[i,j] + qint(H[i,j])"),
    ("i < j", "Eprime[i,j]*E[j,i]", "E[j,i]*Eprime[i,j] + qint(H[i,j])"),
    ("i + 1 < j", "E[i,j]", "e[i]*E[i+1,j] - q^-1*E[i+1,j]*e[i]"),
    ("i + 1 < j", "Eprime[j,i]", "f[j-1]*Eprime[j-1,i] - q*Eprime[j-1,i]*f[j-1]"),
    ("i < j < n", "E[i,n]*E[i,j]", "q^-1*E[i,j]*E[i,n]"),
    ("1 < i < j < n", "E[i,n]*E[1,j]", "E[1,j]*E[i,n] - lam*E[1,n]*E[i,j]"),
    ("i + 1 < j", "comm(e[i], E[j,i])", "-q^H[i+1,i]*E[j,i+1]"),
    ("i < j", "S(E[i,j])", "-q^(1 - 2*(j - i))*Eprime[i,j]"),
    ("i < j", "E[i,j]", "Eprime[i,j] + lam*sum(E[k,j]*Eprime[i,k] for k in i+1..j-1)"),
    ("i <= j", "mul(Delta(Ehat[i,j]))", "sum(Ehat[i,k]*Ehat[k,j] for k in i..j)"),
    ("i <= j", "sum(Etilde[k,i]*Ehat[j,k] for k in i..j)", "delta(i,j)"),
    ("i < j", "sum(q^k*E[k,k] - q^(k+1)*E[k+1,k+1] for k in i..j-1)", "q^i*E[i,i] - q^j*E[j,j]"),
    ("i <= j", "sum(q^(2*k - i - j) for k in i..j)", "qint(j - i + 1)"),
    ("i <= j", "sum(2*k*E[i,j] for k in i..j)", "(j - i + 1)*(i + j)*E[i,j]"),
    ("i <= j", "sum(E[m,j] for k in i..j, m in k..j)", "sum((k - i + 1)*E[k,j] for k in i..j)"),
    ("i != j", "E[i,i]*E[j,1]", "E[j,1]*(E[i,i] - delta(i,1))"),
    (
        "i < n",
        "comm(e[i], Abar[j,j])",
        "(delta(j,i+1)*q^(1/2)*Abar[j,i] - delta(j,i)*q^(-3/2)*Abar[i+1,j])*q^(-h[i]/2)",
    ),
    ("i < n - 1 and j < n", "comm(f[i], A[j,n], q^(s[i,j]/2))", "delta(j,i)*q*A[i+1,n]*q^(-h[i]/2)"),
    ("i < n and j < n", "Atilde[i,j]", "embed(Atilde[i,j], n-1)"),
]
FACTORS = ["E[i,j]", "E[1,j]", "E[i,n]", "E[j,j]", "q^(E[i,i]/2)", "q^(i - n)", "(j + 2)", "q^rho(j)"]
MAPS = ["S", "Sinv", "star", "eps", "Delta", "principal"]
# Places where a fault is easy to miss.
CORNERS = [
    *(f"j - i == {gap}" for gap in (1, 2, 5, 7)),
    *(f"n == {rank}" for rank in (1, 6, 9)),
    *("i == 1", "j == n", "i == 4 and j == n - 1", "j - i > 6", "n - j > 5", "i > 5", "j > n", "i - j > 9"),
]
SLIPS = [
    ("j-1", "j-2"),
    ("i+1..", "i+2.."),
    ("k in i..", "k in max(i, j-5).."),
    ("k in i..", "k in max(i, 2).."),
    ("..j)", "..min(j, 7))"),
    ("..j)", "..min(j, n-1))"),
    ("Eprime", "E"),
    ("q^-1", "q"),
    ("lam", "(-lam)"),
    ("q^", "q^-"),
    ("delta(j,i)", "delta(j,i+1)"),
]


def identity(random: Random, *, faulty: bool) -> str:
    condition, left, right = random.choice(FACTS)
    is_plain = not any(name in left + right for name in ("A", "Etilde", "sum(E[k,j]*"))
    if faulty:
        slips = [(old, new) for old, new in SLIPS if old in right]
        if slips and random.random() < 0.5:
            right = right.replace(*random.choice(slips), 1)
        else:
            right = f"({right})*(q if {random.choice(CORNERS)} else 1)"
    sides = [left, right]
    # The ordinary engine must manage these at n = 9, so a map gets no further factor and no lower letter.
    if is_plain and "[j,i" not in left and random.random() < 0.3:
        name = random.choice(MAPS)
        sides = [f"{name}({side})" for side in sides]
    elif random.random() < 0.6:
        factor = random.choice(FACTORS if is_plain and "[j,i" not in left else FACTORS[3:])
        shape = random.choice(["({})*" + factor, factor + "*({})"])
        sides = [shape.format(side) for side in sides]
    if random.random() < 0.25:
        sides = [f"sum(q^j*({side}) for j in 1..n if {condition})" for side in sides]
        return f"{LETS}for i in 1..n: {sides[0]} == {sides[1]}"
    return f"{LETS}for i, j in 1..n if {condition}: {sides[0]} == {sides[1]}"


ATOMS = [
    *("E[a,b]", "Ehat[a,b]", "Etilde[a,b]", "A[a,b]", "Abar[a,b]", "transpose(Ltilde)[a,b]", "E[min(a,b),n]"),
    *("q^(rho(a) - E[b,b]/2)", "qint(a - b + E[a,a])", "(a*b - n)", "qbinom(a + 1, 2)", "(-1)^(a - b)"),
    *("delta(a,b+1)", "(E[b,a] if 2*a < 2*b + 1 else q^-a)", "abs(a - b)", "embed(rho(1)*Atilde[1,1], a)"),
    *(
        "qtrace(block(Atilde, a))",
        "pibar(Ehat[a,b])[b,a]",
        "pi(Delta(E[a,b]), leg=2)[a,b]",
        "ad(E[a,b], f[1])",
    ),
]
WRAPS = [
    *("S({})", "Sinv({})", "star({})", "eps({})", "mul(flip(DeltaT({})))", "principal({})", "-({})/q^i"),
    *("mul(S(legs(Delta({}), 3, 1), leg=3))", "pidual({})[i,j]"),
]


def expression(random: Random, indices: tuple[str, ...] = ("i", "j"), depth: int = 2) -> str:
    """An element that depends on the indices, which lie in 1..n."""
    choice = random.randrange(5) if depth else 0
    if choice == 0:
        chosen = {name: random.choice(indices) for name in "ab"}
        return re.sub(r"\b[ab]\b", lambda found: chosen[found[0]], random.choice(ATOMS))
    if choice == 1:
        return random.choice(WRAPS).format(expression(random, indices, depth - 1))
    if choice == 2:
        k, low, high = f"k{depth}", random.choice(["1", "2", *indices]), random.choice(["n", "n-1", *indices])
        condition = random.choice(["", f" if {k} != {random.choice(indices)}", f" if not {k} > i + 1"])
        return f"sum({expression(random, (*indices, k, k), depth - 1)} for {k} in {low}..{high}{condition})"
    left, right = (expression(random, indices, depth - 1) for _ in range(2))
    return f"({left} - {right})" if choice == 3 else f"({left})*({right})"
