"""What robustness costs: the estimators' efficiency in the limit, and in simulated samples."""

from gpdlib.simulation.efficiency import relative_efficiency
from gpdlib.simulation.samples import Population
from gpdlib.simulation.study import simulate_estimators
from gpdlib.simulation.trimming import best_trimming

__all__ = ["Population", "best_trimming", "relative_efficiency", "simulate_estimators"]
