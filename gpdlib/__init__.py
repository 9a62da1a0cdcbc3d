"""Generalized Pareto fits, diagnostics, VaR and layer prices for the tails of insurance losses."""

from gpdlib.claims import Claims
from gpdlib.errors import GPDError
from gpdlib.examples import load_example
from gpdlib.version import __version__

__all__ = ["Claims", "GPDError", "__version__", "load_example"]
