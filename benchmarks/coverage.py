"""How often nominal 95% intervals contain the true VaR and layer premium.

The VaR is the 99% quantile of the excesses, and the layer runs from there to their 99.9% quantile.
Where a tenth of the losses exceed the threshold, their number is binomial, so the exceedance rate
is estimated too. True values come from SciPy. A sample with no interval counts as a miss.
"""

import argparse
import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy.integrate import quad
from scipy.stats import genpareto

import gpdlib
from benchmarks.timing import print_table, verdict

THRESHOLD = 1.0
TARGET = (0.92, 0.98)


def outcome(estimate: gpdlib.Estimate, truth: float) -> tuple[bool, ...]:
    """Covered; wholly too low; wholly too high; no interval; covered by ± 1.96 errors."""
    return (
        estimate.low <= truth <= estimate.high,
        estimate.high < truth,
        estimate.low > truth,
        math.isnan(estimate.low),
        abs(estimate.value - truth) <= 1.96 * estimate.standard_error,
    )


def cell_rows(
    method: str, exceedances: int, shape: float, rate: float, samples: int
) -> Iterator[tuple[object, ...]]:
    rng = np.random.default_rng([exceedances, round(10 * shape), round(10 * rate)])
    tail = genpareto(shape, loc=THRESHOLD)
    var, top = map(float, tail.ppf([0.99, 0.999]))
    layer, premium = gpdlib.Layer(var, top - var), rate * quad(tail.sf, var, top)[0]
    n = round(exceedances / rate)
    outcomes = []
    for _ in range(samples):
        count = int(rng.binomial(n, rate))
        losses = np.append(rng.uniform(0, THRESHOLD, n - count), tail.ppf(rng.random(count)))
        fit = gpdlib.fit(losses, THRESHOLD, method)
        outcomes.append(
            (
                outcome(gpdlib.value_at_risk(fit, 1 - 0.01 * rate), var),
                outcome(gpdlib.layer_premium(fit, layer), premium),
            )
        )
    for name, shares in zip(("VaR", "Layer"), np.mean(outcomes, axis=0), strict=True):
        cell = (method.upper(), exceedances, shape, f"{rate:.0%}", name)
        met = TARGET[0] <= shares[0] <= TARGET[1]
        yield (*cell, *(f"{share:.1%}" for share in shares), verdict(met))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=4000)
    samples = parser.parse_args().samples
    error = math.sqrt(0.95 * 0.05 / samples)
    print(f"{samples:,} samples a cell, so a coverage has a standard error of about {error:.1%}.\n")
    cells = itertools.product(("mle", "mtm3"), (50, 200), (0.2, 0.7), (1.0, 0.1))
    print_table(
        (
            *("Estimator", "Exceedances", "Shape", "Losses above", "Quantity"),
            *("Covered (target 92–98%)", "Too low", "Too high", "No interval"),
            *("± 1.96 errors covers", ""),
        ),
        (row for cell in cells for row in cell_rows(*cell, samples)),
    )


if __name__ == "__main__":
    main()
