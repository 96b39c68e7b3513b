import random

import pytest

from ceofdm_sym.numerics.mp import fixed


@pytest.mark.parametrize(("length", "prec"), [(1, 8), (2, 64), (37, 200), (5, 9000)])
@pytest.mark.parametrize("entries", ["random", "largest", "zero"])
def test_a_correlation_is_the_exact_double_sum_rounded_once(length, prec, entries):
    draw = random.Random(length).randint
    size = 0 if entries == "zero" else 1 << prec
    a, b = [(size, -size)] * length, [(-size, size)] * length
    if entries == "random":
        a, b = ([(draw(-size, size), draw(-size, size)) for _ in a] for _ in range(2))
    found = fixed.correlate(a, b, prec)
    for k in range(1 - length, length):
        pairs = [(a[n + k], b[n]) for n in range(length) if 0 <= n + k < length]
        real = sum(x[0] * y[0] + x[1] * y[1] for x, y in pairs)
        imag = sum(x[1] * y[0] - x[0] * y[1] for x, y in pairs)
        assert found[k] == (real >> prec, imag >> prec)
