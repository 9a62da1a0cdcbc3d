"""The dashboard: one script for each page, and the parts they share (named with a leading _)."""
