"""Prices per year: the frequency, treaties, burning cost and covers on the largest claims."""
