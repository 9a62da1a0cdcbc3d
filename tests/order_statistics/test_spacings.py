import numpy as np
import pytest
from scipy import stats

from gpdlib import GPDError
from gpdlib.order_statistics import fit_largest
from gpdlib.order_statistics.spacings import spacings_test


@pytest.mark.parametrize("size", [2, 5, 40])
def test_both_p_values_are_uniform_for_exponential_spacings(size):
    tests = [spacings_test(row) for row in np.random.default_rng(4).exponential(7, (400, size))]
    for part in ("trend_p_value", "distribution_p_value"):
        assert stats.kstest([getattr(test, part) for test in tests], "uniform").pvalue > 0.005
    assert np.mean([test.p_value < 0.05 for test in tests]) == pytest.approx(0.05, abs=0.03)


def test_two_spacings_in_closed_form():
    # The second's share of the total is uniform, and is 0.1 here.
    test = spacings_test(np.array([9.0, 1.0]))
    assert test.trend_p_value == pytest.approx(0.2)
    assert test.heavier


def test_the_normal_limit_continues_the_exact_p_value(monkeypatch):
    spacings = np.random.default_rng(5).exponential(size=(4, 2000))
    exact = [spacings_test(row).trend_p_value for row in spacings]
    monkeypatch.setattr("gpdlib.order_statistics.spacings._MOST_SPACINGS_FOR_EXACT", 0)
    assert [spacings_test(row).trend_p_value for row in spacings] == pytest.approx(exact, abs=0.02)


def test_a_wrong_case_is_rejected_in_the_right_direction():
    rng = np.random.default_rng(6)
    pareto = fit_largest(1 + rng.pareto(2, 5000), 200, "gumbel").test_domain()
    uniform = fit_largest(rng.random(5000), 200, "gumbel").test_domain()
    assert max(pareto.p_value, uniform.p_value) < 1e-4
    assert (pareto.heavier, uniform.heavier) == (True, False)


def test_equal_spacings_have_no_trend_but_are_not_exponential():
    test = spacings_test(np.ones(30))
    assert test.trend_p_value > 0.5
    assert test.p_value < 1e-6


def test_one_spacing_cannot_be_tested():
    with pytest.raises(GPDError, match="at least the 3 largest"):
        fit_largest([1, 2, 3], 2).test_domain()
