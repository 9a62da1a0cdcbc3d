"""Estimation from a few order statistics: the BLUE of the scale, and the k largest values."""

from gpdlib.order_statistics.blue import Blue, blue_on_ranks
from gpdlib.order_statistics.blue_fit import BlueFit, fit_blue
from gpdlib.order_statistics.blue_tables import blue_table
from gpdlib.order_statistics.joint import JointBlue, joint_blue
from gpdlib.order_statistics.largest import LargestFit, fit_largest
from gpdlib.order_statistics.largest_tables import largest_by_k
from gpdlib.order_statistics.moments import OrderMoments, order_moments
from gpdlib.order_statistics.optimal import blue_efficiency_by_k, optimal_blue, smallest_blue
from gpdlib.order_statistics.pivot import weissman_percentage_point
from gpdlib.order_statistics.spacings import SpacingsTest

__all__ = [
    "Blue",
    "BlueFit",
    "JointBlue",
    "LargestFit",
    "OrderMoments",
    "SpacingsTest",
    "blue_efficiency_by_k",
    "blue_on_ranks",
    "blue_table",
    "fit_blue",
    "fit_largest",
    "joint_blue",
    "largest_by_k",
    "optimal_blue",
    "order_moments",
    "smallest_blue",
    "weissman_percentage_point",
]
