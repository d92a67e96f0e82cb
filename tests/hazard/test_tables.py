"""The products of binned rates, against those of the whole matrix."""

import numpy as np
import pytest

from microzone.gmpe import Context
from microzone.hazard.tables import Binned, RateMatrix


@pytest.mark.parametrize(("length", "listed"), [(10, False), (500, True)])
def test_both_ways_of_keeping_the_rates_give_the_products_of_the_whole_matrix(length, listed):
    random = np.random.default_rng(1)
    place = np.sort(random.choice([1, 2, 3, 5, 6], 40))  # places 0, 4 and 7 see no rupture
    bins, rates = random.integers(length, size=(40, 2)), random.random((40, 2), np.float32)
    whole = np.zeros((8, length))
    np.add.at(whole, (place[:, None], bins), rates)
    matrix = RateMatrix(Binned(Context(magnitude=np.full(length, 6)), bins, rates), place, 8)
    assert (matrix.bins is not None) == listed

    shares = random.random((2, 3, 8), np.float32) * random.integers(2, size=(2, 3, 8))
    assert matrix.over_places(shares) == pytest.approx(shares @ whole, rel=1e-5)
    factors, table = random.random((2, length), np.float32), random.random((length, 7), np.float32)
    expected = np.einsum("pr,mr,rl->mpl", whole, factors, table)
    assert matrix.over_bins(factors, table) == pytest.approx(expected, rel=1e-5)
