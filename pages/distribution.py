"""What does the shape do, and how is the MLE found?"""

from pages._distribution_curves import show_curves, show_sample
from pages._distribution_search import show_search
from pages._learn_controls import show_views

VIEWS = {
    "Shape and scale": show_curves,
    "Draw a sample": show_sample,
    "How the MLE is found": show_search,
}

show_views(VIEWS, key="distribution view")
