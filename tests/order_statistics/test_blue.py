"""The matrix-free formulas against generalized least squares in exact or 400-digit arithmetic."""

import itertools
import tracemalloc
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from gpdlib import GPDError
from gpdlib.order_statistics import (
    blue_efficiency_by_k,
    blue_on_ranks,
    joint_blue,
    optimal_blue,
    order_moments,
    smallest_blue,
)


def exact_moments(n, shape, ranks, number=Fraction):
    """Means and covariances from the plain products, in the arithmetic of `number`."""
    xi, a, m = number(shape), [number(1)], [number(1)]
    for c in range(n, n - max(ranks), -1):
        a.append(a[-1] * c / (c - xi))
        m.append(m[-1] * c / (c - 2 * xi))
    pairs = [[sorted((i, j)) for j in ranks] for i in ranks]
    covariance = [[a[j] * (m[i] / a[i] - a[i]) / xi**2 for i, j in row] for row in pairs]
    return np.array([(a[i] - 1) / xi for i in ranks]), np.array(covariance)


def solve(matrix, right):
    """Gauss–Jordan elimination, which unlike LAPACK keeps the entries' own number type."""
    rows = np.column_stack([matrix, right])
    for i in range(len(rows)):
        rows[i] = rows[i] / rows[i, i]
        for j in set(range(len(rows))) - {i}:
            rows[j] = rows[j] - rows[j, i] * rows[i]
    return rows[:, len(rows) :]


def least_squares(columns, covariance):
    """Lloyd's coefficients (a row for each column) and their covariance."""
    design = np.column_stack(columns)
    weighted = solve(covariance, design).T
    inverse = solve(weighted @ design, np.eye(len(columns), dtype=int).astype(object))
    return (inverse @ weighted).astype(float), inverse.astype(float)


HARD_CASES = [
    (12, -0.2, [1, 2, 7, 12]),
    (12, 0.4, [3, 4, 12]),
    (40, 1e-9, [5, 20, 40]),
    (40, -1e-13, [5, 20, 40]),
    (30, 1.4999, [1, 27, 28]),
    (10_000, 0.45, [1, 2, 5000, 5001, 9999, 10_000]),
    (10_000, 12, [10, 500, 9000, 9001, 9970]),
    (10_000, 150, [3, 100, 5000, 9000]),
    (10_000, -1.001, [10, 9000, 10_000]),
    (10_000, -40, [7, 9000, 9990, 9999, 10_000]),
]


@pytest.mark.parametrize(("n", "shape", "ranks"), HARD_CASES)
def test_estimators_equal_least_squares_in_high_precision(n, shape, ranks):
    with localcontext(prec=400):
        means, covariance = exact_moments(n, shape, ranks, Decimal)
        coefficients, variance = least_squares([means], covariance)
        both, both_covariance = least_squares([means * 0 + 1, means], covariance)
    blue = blue_on_ranks(n, ranks, shape)
    np.testing.assert_allclose(blue.coefficients, coefficients[0], rtol=1e-9)
    np.testing.assert_allclose(blue.variance, variance[0, 0], rtol=1e-11)
    joint = joint_blue(n, ranks, shape)
    np.testing.assert_allclose(joint.location_coefficients, both[0], rtol=1e-9)
    np.testing.assert_allclose(joint.scale_coefficients, both[1], rtol=1e-9)
    np.testing.assert_allclose(
        [[joint.location_variance, joint.covariance], [joint.covariance, joint.scale_variance]],
        both_covariance,
        rtol=1e-10,
    )
    moments = order_moments(n, shape, ranks)
    np.testing.assert_allclose(moments.means, means.astype(float), rtol=1e-11)
    np.testing.assert_allclose(moments.covariance, covariance.astype(float), rtol=1e-11)
    np.testing.assert_allclose(moments.variances, np.diag(moments.covariance), rtol=1e-13)


def test_exponential_and_uniform_have_their_textbook_forms():
    steps = 1 / np.arange(8, 0, -1)
    exponential = order_moments(8, 0)
    np.testing.assert_allclose(exponential.means, steps.cumsum(), rtol=1e-13)
    np.testing.assert_allclose(exponential.covariance[:, -1], (steps**2).cumsum(), rtol=1e-13)
    assert optimal_blue(8, 8, 0).coefficients == pytest.approx([1 / 8] * 8, rel=1e-12)
    uniform = optimal_blue(8, 3, -1)
    assert uniform.coefficients == pytest.approx((0, 0, 9 / 8), abs=1e-14)
    assert uniform.variance == pytest.approx(1 / 80)
    assert "only the highest rank" in uniform.notes[0]


@pytest.mark.parametrize("shape", [-1.5, -0.3, 0, 0.4])
def test_simulation_confirms_the_means_and_variances(shape):
    n, scale, location, samples = 20, 3.0, 7.0, 100_000
    data = np.sort(stats.genpareto.rvs(shape, scale=scale, size=(samples, n), random_state=1))
    blue = optimal_blue(n, 3, shape, left_censored=2, right_censored=3)
    joint = joint_blue(n, blue.ranks, shape)
    used = data[:, np.array(blue.ranks) - 1]
    for estimates, truth, variance in [
        (used @ blue.coefficients, scale, blue.variance),
        ((used + location) @ joint.scale_coefficients, scale, joint.scale_variance),
        ((used + location) @ joint.location_coefficients, location, joint.location_variance),
    ]:
        assert abs(estimates.mean() - truth) < 4 * scale * np.sqrt(variance / samples)
        assert estimates.var() == pytest.approx(variance * scale**2, rel=0.03)
    assert blue.table()["share"].sum() == pytest.approx(1)


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_equals_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    n, shape = int(rng.integers(9, 14)), round(rng.uniform(-3, 0) if seed % 2 else rng.random(), 3)
    left, right = rng.integers(0, 3, 2).tolist()
    usable = [i for i in range(left + 1, n - right + 1) if n - i + 1 > 2 * shape]
    k = int(rng.integers(1, 6))
    means, covariance = (part.astype(float) for part in exact_moments(n, shape, usable))

    def information(places):
        return means[places] @ np.linalg.solve(covariance[np.ix_(places, places)], means[places])

    best = max(map(list, itertools.combinations(range(len(usable)), k)), key=information)
    blue = optimal_blue(n, k, shape, left, right)
    assert blue.ranks == tuple(usable[i] for i in best)
    assert blue.variance == pytest.approx(1 / information(best))
    assert blue.efficiency == pytest.approx(information(best) / information(range(len(usable))))


@pytest.mark.parametrize("shape", [-20, -3, -1.05, -0.95, -0.5, 0.01, 0.7, 4, 25])
@pytest.mark.parametrize(("left", "right"), [(0, 0), (120, 40)])
def test_the_fast_search_equals_one_that_tries_every_previous_rank(shape, left, right, monkeypatch):
    monkeypatch.setattr("gpdlib.order_statistics.search._BLOCK", 64)
    n, k = 400, 12
    last = min(n - right, n - max(0, int(2 * shape)))
    c = n - np.arange(last, dtype=float)
    a, m = (np.cumprod(np.r_[1, c / (c - power * shape)])[:-1] for power in (1, 2))
    mean_steps, variance_steps = 1 / (c * a), m / (a**2 * c * (c - 2 * shape))
    gain = np.full((last + 1, last + 1), -np.inf)
    for i in range(last):  # Summing afresh from each start leaves nothing to cancel.
        gain[i, i + 1 :] = mean_steps[i:].cumsum() ** 2 / variance_steps[i:].cumsum()
    gain[:, : left + 1] = -np.inf
    totals, expected = gain[0], []
    for _ in range(k):
        expected.append(1 / totals.max())
        totals = (totals[:, None] + gain).max(axis=0)
    curve = blue_efficiency_by_k(n, k, shape, left_censored=left, right_censored=right)
    np.testing.assert_allclose(curve["variance"], expected, rtol=1e-11)
    found = optimal_blue(n, k, shape, left, right)
    np.testing.assert_allclose(found.variance, expected[-1], rtol=1e-11)


def test_a_large_sample_needs_no_matrix_and_nears_the_known_limit():
    tracemalloc.start()
    blue = optimal_blue(10_000, 1, 0), optimal_blue(10_000, 10, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6  # The covariance matrix would take 800 MB.
    # One exponential quantile at hazard h has efficiency h²/(eʰ − 1), greatest at h = 1.59362.
    assert blue[0].ranks[0] == pytest.approx(10_000 * (1 - np.exp(-1.59362)), abs=1)
    assert blue[0].efficiency == pytest.approx(0.6476, abs=1e-4)


@pytest.mark.parametrize("wanted", [0.1, 0.9, 0.99, 0.9999, 1])
def test_smallest_k_reaches_the_efficiency_and_one_fewer_does_not(wanted):
    blue = smallest_blue(40, wanted, 0.3, left_censored=3, right_censored=1)
    assert blue == optimal_blue(40, blue.k, 0.3, 3, 1)
    assert blue.efficiency >= wanted
    assert blue.k == 1 or optimal_blue(40, blue.k - 1, 0.3, 3, 1).efficiency < wanted


def test_ranks_without_a_variance_are_left_out_and_named():
    assert order_moments(10, 0.49).notes == ()
    assert order_moments(10, 0.5).notes[0].startswith("Rank 10 is left out")
    assert order_moments(10, 1.5).ranks.tolist() == list(range(1, 8))
    blue = blue_on_ranks(10, [10, 2, 5], 1.0)
    assert blue.ranks == (2, 5)
    assert blue.notes[0].startswith("Ranks 9 and 10 are left out")
    assert optimal_blue(10, 2, 1.0, right_censored=2).notes == ()


def test_values_beyond_floating_point_are_named():
    blue = optimal_blue(10_000, 3, -200)
    assert blue.ranks == (9998, 9999, 10_000)
    assert "out of range" in blue.notes[0]
    assert "shown as infinite" in order_moments(10_000, 400).notes[-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: optimal_blue(12, 9, 0, 1, 3), "only 8 usable ranks"),
        (lambda: optimal_blue(12, 12, 0.6), "at most 11. Rank 12 is left out"),
        (lambda: optimal_blue(12, 1, 0, 6, 6), "leaves none"),
        (lambda: optimal_blue(3, 1, 2), "no uncensored rank"),
        (lambda: optimal_blue(12, 0, 0), "at least 1"),
        (lambda: optimal_blue(12, 2.5, 0), "whole number"),
        (lambda: optimal_blue(12, 2, np.nan), "finite"),
        (lambda: optimal_blue(12, 2, -1e300), "is beyond"),
        (lambda: optimal_blue(12, 2, 0, -1), "at least 0"),
        (lambda: blue_on_ranks(12, [0, 3], 0), "from 1 .* to 12, not 0"),
        (lambda: blue_on_ranks(12, [2.5], 0), "not 2.5"),
        (lambda: blue_on_ranks(12, [3, 3], 0), "more than once"),
        (lambda: blue_on_ranks(12, [], 0), "no ranks"),
        (lambda: blue_on_ranks(12, [3, 11], 0, right_censored=2), "Rank 11 is censored"),
        (lambda: blue_on_ranks(12, [12], 0.5), "finite variance"),
        (lambda: joint_blue(12, [4, 12], 0.5), "two usable ranks"),
        (lambda: joint_blue(10_000, [9999, 10_000], -200), "Include lower ranks"),
        (lambda: smallest_blue(12, 95, 0), "0.95 means 95%"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(GPDError, match=message):
        call()
