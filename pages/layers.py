"""What should this cover cost?"""

import streamlit as st

import gpdlib
from gpdlib.comparison import layer_table
from gpdlib.figures.risk import premium_figure
from gpdlib.formatting import format_number
from pages import _analysis as analysis
from pages._cache import cached
from pages._display import interval_phrase, lead, show_chart, show_notes, show_table
from pages._widgets import edit_rows

fits, confidence = analysis.current_fits(), analysis.CONFIDENCE.get()
below = analysis.below_threshold()
answer = st.container()
editor, picture = st.columns([1, 2])
with editor:
    edit_rows(
        analysis.LAYERS,
        {
            "Attachment": "The layer pays the part of each loss above this amount.",
            "Limit": "The most it pays for one loss. Leave it blank for no limit.",
        },
    )
    st.caption("Edit, add or delete layers. A blank limit is unlimited.")
    layers = analysis.layers()

if layers:
    premium = cached(
        gpdlib.layer_premium, fits[0], layers[0], confidence_level=confidence, below_threshold=below
    )
    with answer:
        lead(
            f"By {fits[0].estimator.label}, the layer {layers[0].label} costs "
            f"**{format_number(premium.value)}** per loss {interval_phrase(premium, confidence)}, "
            f"averaged over all {len(fits[0].claims):,} losses and before any loading."
        )
        show_notes(premium.notes)
    table = cached(layer_table, fits, layers, confidence, below)
    with picture:
        show_chart(premium_figure(table), "Premium per loss by layer and estimator")
    show_table(table, "Premiums per loss")
else:
    answer.info("Add a layer to price it.")

with st.expander("How a layer is priced"):
    st.markdown(
        r"""
The layer "$m$ xs $l$" pays $\min(\max(X - l, 0), m)$ of a loss $X$. Its pure premium per loss is
the area under the survival curve from $l$ to $l + m$, in closed form above the threshold. The
**Empirical** row is the mean payment on the observed losses. Intervals take the threshold as given.
"""
    )
