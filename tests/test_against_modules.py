"""Normal forms, coproducts and antipodes act on modules as the words that they came from do."""

import random

import pytest
from oracle import Dual, GenericPatterns, Product, Vector, apply, combined
from samples import random_expression, random_word

from qalgebra import gl

PARITIES = ["00", "000", "0000", "01", "001", "010", "0011", "0101", "1001"]


def small_modules(parity):
    vector = Vector(tuple(map(int, parity)))
    return vector, Dual(vector)


@pytest.mark.parametrize("parity", PARITIES)
def test_normal_forms_on_products_of_the_vector_module_and_its_dual(parity):
    U, chance = gl(parity=parity), random.Random(parity)
    vector, dual = small_modules(parity)
    module = Product(Product(vector, dual), Product(dual, vector))
    nonzero = 0
    for _ in range(12):
        text = random_expression(chance, U.n, 4)
        normal = str(U(text))
        for state in chance.sample(module.states(), 12):
            expected = apply(text, module, state)
            assert apply(normal, module, state) == expected, text
            nonzero += bool(expected)
    assert nonzero > 10


@pytest.mark.parametrize(("n", "length"), [(2, 14), (3, 8), (4, 5), (5, 3)])
def test_long_words_on_generic_patterns(n, length):
    module, chance = GenericPatterns(n), random.Random(n)
    (state,) = module.states()
    for _ in range(8):
        text = random_word(chance, n, length)
        assert apply(str(gl(n)(text)), module, state) == apply(text, module, state) != {}, text


def test_generic_patterns_see_what_small_modules_miss():
    module = GenericPatterns(2)
    (state,) = module.states()
    text = "E[1,2]^7*E[2,1]^6"
    normal = str(gl(2)(text))
    assert apply(normal, module, state) == apply(text, module, state)
    assert apply(f"{normal} + E[1,2]^5", module, state) != apply(text, module, state)


@pytest.mark.parametrize("parity", PARITIES)
def test_coproducts_give_the_action_on_a_tensor_product(parity):
    U, chance = gl(parity=parity), random.Random(parity)
    vector, dual = small_modules(parity)
    modules = [Product(Product(vector, dual), Product(vector, vector))]
    if "1" not in parity:
        modules.append(Product(GenericPatterns(U.n, 1), GenericPatterns(U.n, 2)))
    for _ in range(5):
        text = random_expression(chance, U.n, 3 if U.n < 4 else 2)
        coproduct = str(U(text).coproduct())
        for module in modules:
            for state in chance.sample(module.states(), min(8, len(module.states()))):
                assert apply(coproduct, module, state) == apply(text, module, state), text


@pytest.mark.parametrize("parity", PARITIES)
def test_antipodes_give_the_action_on_a_dual(parity):
    U, chance = gl(parity=parity), random.Random(parity)
    module = Product(*small_modules(parity))
    dual = Dual(module)
    for _ in range(6):
        text = random_word(chance, U.n, 3)
        antipode = str(U(text).antipode())
        columns = {state: apply(antipode, module, state) for state in module.states()}
        for row in module.states():
            sign = (-1) ** (U(text).parity() * module.parity(row))
            transposed = combined((sign, {state: column.get(row, 0) for state, column in columns.items()}))
            assert transposed == apply(text, dual, row), text
