import math

import pytest
from scipy.stats import genpareto

from gpdlib.pricing.return_levels import return_level


def test_the_level_is_exceeded_once_in_the_period(tail):
    level = return_level(tail, 200)
    assert 109 / 11 * genpareto.sf(level.value, tail.shape, 10, tail.scale) == pytest.approx(
        1 / 200
    )
    assert level.low < level.value < level.high


def test_short_periods_use_the_observed_losses(tail, danish):
    level = return_level(tail, 11 / 500)
    assert (danish.losses > level.value).sum() == 500
    # A Poisson count of 500 has a 95% interval of about 457 to 545.
    assert [(danish.losses > end).sum() for end in (level.high, level.low)] == pytest.approx(
        [457, 545], abs=2
    )
    too_short = return_level(tail, 0.001)
    assert math.isnan(too_short.value)
    assert "no return level" in too_short.notes[0]


def test_an_interval_that_crosses_the_threshold_ends_on_the_observed_losses(tail, danish):
    level = return_level(tail, 11 / 108)
    assert level.low in danish.losses
    # A Poisson count of 108 has a 95% likelihood interval up to 129.7.
    assert (danish.losses > level.low).sum() == pytest.approx(129.7, abs=2)
