import numpy as np
import pytest
from scipy import stats

from gpdlib import Claims, GPDError
from gpdlib.order_statistics import fit_blue


def test_the_papers_example_on_data():
    losses = [50, 100, *range(101, 113)]
    fitted = fit_blue(losses, 100, 2, -0.2, left_censored=1, right_censored=3)
    scale = 0.379271 * 6 + 0.696375 * 9
    assert fitted.excesses == (6, 9)
    assert fitted.scale.value == pytest.approx(scale, rel=1e-6)
    assert fitted.scale.standard_error == pytest.approx(scale * 0.089396**0.5, rel=1e-5)
    assert fitted.table()["contribution"].sum() == pytest.approx(fitted.scale.value)
    assert "treat the shape as known" in fitted.notes[0]


@pytest.mark.parametrize("shape", [-0.4, 0.7])
def test_the_interval_covers(shape):
    samples = stats.genpareto.rvs(shape, scale=2, size=(1000, 30), random_state=2)
    scales = [fit_blue(sample, 0, 2, shape).scale for sample in samples]
    assert np.mean([s.low < 2 < s.high for s in scales]) == pytest.approx(0.95, abs=0.02)


def test_no_rank_from_the_lowest_capped_one_up_is_used():
    losses = np.arange(1.0, 21)
    capped = np.isin(losses, [3, 15, 19])
    fitted = fit_blue(Claims(losses, capped=capped), 5, 3, 0.2)
    uncapped = np.where(losses >= 15, 1000 * losses, losses)
    assert fitted.scale.value == fit_blue(uncapped, 5, 3, 0.2, right_censored=6).scale.value
    assert "1 capped loss at or below the threshold" in fitted.notes[1]
    assert "rank 10 of 15" in fitted.notes[2]
    with pytest.raises(GPDError, match=r"capped at 15.*leaves 2 exceedances"):
        fit_blue(Claims(losses, capped=capped), 12, 3, 0.2)


def test_a_shape_that_the_data_contradict_is_named():
    assert (
        "allow no excess above" in fit_blue([1, 2, 3, 90], 0, 2, -0.5, right_censored=1).notes[-1]
    )


def test_a_threshold_above_the_data():
    with pytest.raises(GPDError, match="Lower the threshold"):
        fit_blue([1, 2, 3], 3, 1, 0)
