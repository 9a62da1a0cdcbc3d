import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import gamma, gammainc

import gpdlib
from gpdlib.pricing.frequency import Frequency
from gpdlib.pricing.largest_claims import ecomor_cost, largest_claims_cost


@pytest.mark.parametrize(("k", "per_year", "dispersion"), [(2, 4, 1), (5, 2, 3), (6, 0.3, 1)])
def test_covers_match_monte_carlo(with_shape, simulate, k, per_year, dispersion):
    fit, years = with_shape(0.2), 10_000
    year, amounts = simulate(fit, per_year, dispersion, years, np.random.default_rng(k), floor=0)
    ordered = amounts[np.argsort(year - amounts / (2 * amounts.max()))]
    rank = np.arange(year.size) - np.searchsorted(year, year)
    largest = np.bincount(year, ordered * (rank < k), years)
    retention = np.bincount(year, ordered * (rank == k - 1), years)
    frequency = Frequency(per_year, model="negative_binomial", dispersion=dispersion)
    for cost, paid in ((largest_claims_cost, largest), (ecomor_cost, largest - k * retention)):
        error = paid.std() / math.sqrt(years)
        assert cost(fit, k, frequency).value == pytest.approx(paid.mean(), abs=4 * error)


@pytest.mark.parametrize(("k", "per_year"), [(1, 0.5), (3, 10), (100, 5000)])
def test_the_pareto_case_matches_its_closed_form(danish, k, per_year):
    # With Pareto losses, the i-th largest is u (per_year / G)^ξ for a gamma variable G below it.
    fit = replace(gpdlib.fit(danish.above(10), 10), scale=8.0, shape=0.8)
    i = np.arange(1, k + 1)
    means = 10 * per_year**0.8 * gamma(i - 0.8) / gamma(i) * gammainc(i - 0.8, per_year)
    assert largest_claims_cost(fit, k, per_year).value == pytest.approx(means.sum(), rel=1e-6)


def test_an_infinite_mean_makes_both_covers_infinite(with_shape):
    for cost in (largest_claims_cost, ecomor_cost):
        estimate = cost(with_shape(1.1), 3)
        assert estimate.value == math.inf
        assert "the mean is infinite" in " ".join(estimate.notes)
