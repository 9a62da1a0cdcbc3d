"""What does the shape do, and how is the MLE found?"""

import streamlit as st

from pages._display import guarded
from pages._distribution_curves import show_curves, show_sample
from pages._distribution_search import show_search

VIEWS = {
    "Shape and scale": show_curves,
    "Draw a sample": show_sample,
    "How the MLE is found": show_search,
}

for tab, show in zip(
    st.tabs(list(VIEWS), key="distribution view", on_change="rerun"), VIEWS.values(), strict=True
):
    if tab.open:
        with tab, guarded():
            show()
