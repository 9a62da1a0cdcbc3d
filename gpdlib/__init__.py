"""Generalized Pareto fits, diagnostics, VaR and layer prices for the tails of insurance losses."""

from gpdlib.claims import Claims
from gpdlib.diagnostics.residuals import percentile_residuals, tmad
from gpdlib.errors import GPDError
from gpdlib.estimate import Estimate
from gpdlib.estimators import (
    MaximumLikelihood,
    PercentileMatching,
    ProbabilityWeightedMoments,
    TrimmedMoments,
)
from gpdlib.examples import load_example
from gpdlib.fitting import Fit, fit
from gpdlib.risk.layer import Layer
from gpdlib.risk.measures import expected_shortfall, layer_premium, value_at_risk
from gpdlib.risk.observed import (
    empirical_expected_shortfall,
    empirical_layer_premium,
    empirical_value_at_risk,
)
from gpdlib.version import __version__ as __version__

__all__ = [
    "Claims",
    "Estimate",
    "Fit",
    "GPDError",
    "Layer",
    "MaximumLikelihood",
    "PercentileMatching",
    "ProbabilityWeightedMoments",
    "TrimmedMoments",
    "empirical_expected_shortfall",
    "empirical_layer_premium",
    "empirical_value_at_risk",
    "expected_shortfall",
    "fit",
    "layer_premium",
    "load_example",
    "percentile_residuals",
    "tmad",
    "value_at_risk",
]
