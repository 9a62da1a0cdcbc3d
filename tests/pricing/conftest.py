from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import genpareto

import gpdlib


@pytest.fixture(scope="session")
def tail(danish):
    return gpdlib.fit(danish, 10)


@pytest.fixture(scope="session")
def with_shape(danish):
    """A Danish fit with any shape. It is not the MLE, whose intervals need its own optimum."""
    fit = gpdlib.fit(danish, 10, "pm3")
    return lambda shape: replace(fit, shape=shape)


@pytest.fixture(scope="session")
def simulate():
    """Independent years of losses above `floor`: each loss's year, and its amount."""

    def run(fit, per_year, dispersion, years, rng, floor=np.inf):
        losses = fit.claims.losses
        smaller = losses[(losses > floor) & (losses <= fit.threshold)]
        share = fit.n_exceedances / (fit.n_exceedances + smaller.size)
        mixing = (dispersion - 1) / per_year
        level = rng.gamma(1 / mixing, mixing, years) if mixing else np.ones(years)
        year = np.repeat(np.arange(years), rng.poisson(level * per_year / share))
        amounts = genpareto.rvs(fit.shape, fit.threshold, fit.scale, year.size, random_state=rng)
        small = rng.random(year.size) > share
        amounts[small] = rng.choice(smaller, small.sum())
        return year, amounts

    return run
