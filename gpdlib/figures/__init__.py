"""Plotly charts of the library's results, shared by the pages and the report."""
