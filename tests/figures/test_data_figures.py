import numpy as np

from gpdlib import Claims
from gpdlib.figures.data import MAX_DRAWN, histogram_figure, losses_figure


def test_thinning_keeps_the_extremes():
    losses = 1 + np.random.default_rng(0).pareto(1.5, 100_000)
    drawn = np.concatenate([trace.y for trace in losses_figure(Claims(losses), 5).data])
    assert drawn.size <= MAX_DRAWN
    assert {losses.min(), *np.sort(losses)[-1000:]} <= set(drawn)


def test_capped_and_undated_losses():
    claims = Claims([1, 5, 9, 7], ["2000-01-01", "2001-01-01", "2002-01-01", "NaT"], [0, 0, 1, 0])
    traces = {trace.name: list(trace.y) for trace in losses_figure(claims, 2).data}
    assert traces == {"At or below the threshold": [1], "Above the threshold": [5], "Capped": [9]}


def test_the_histogram_counts_every_loss(danish):
    for claims in (danish, Claims([7, 7, 7])):
        heights = np.asarray(histogram_figure(claims, 10).data[0].y)[1::4]
        assert np.floor(heights).sum() == len(claims)
