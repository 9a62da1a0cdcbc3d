"""Whole numbers that stand for claims and other labels, so that a million rows compare quickly.

Codes count from 0 in the order of first use.
"""

import numpy as np
import pandas as pd

from gpdlib.core.inputs import BoolArray, FloatArray, IntArray

# Judgements rest on the rows of this many claims, however long the file.
_SAMPLED_CLAIMS = 1_000
# Stacked listings are a few sorted runs, which a stable sort only has to merge.
_FEW_RUNS = 32


def joint_codes(first: IntArray | FloatArray, *others: IntArray | FloatArray) -> IntArray:
    """A code for each combination of values."""
    codes = pd.factorize(first, use_na_sentinel=False)[0].astype(np.int64, copy=False)
    for values in others:
        codes = refined(codes, values)
    return codes


def refined(codes: IntArray, values: IntArray | FloatArray) -> IntArray:
    """The codes, split wherever the values differ. Mostly they do not, and this is `codes`."""
    last = np.empty(codes.max(initial=0) + 1, dtype=values.dtype)
    last[codes] = values
    if (last[codes] == values).all():
        return codes
    each, labels = pd.factorize(values, use_na_sentinel=False)
    return pd.factorize(codes * labels.size + each)[0].astype(np.int64, copy=False)


def count_distinct(first: IntArray | FloatArray, *others: IntArray | FloatArray) -> int:
    return int(joint_codes(first, *others).max(initial=-1)) + 1


def firsts(codes: IntArray) -> BoolArray:
    """Where each code first appears."""
    return np.diff(np.maximum.accumulate(codes), prepend=-1) > 0


def run_ends(codes: IntArray | FloatArray) -> BoolArray:
    """The last of each run of equal codes."""
    ends = np.ones(codes.size, dtype=np.bool_)
    np.not_equal(codes[1:], codes[:-1], out=ends[:-1])
    return ends


def in_order(codes: IntArray, ticks: FloatArray) -> IntArray:
    """The order of a stable sort by code and time."""
    if (((ticks[1:] >= ticks[:-1]) & (codes[1:] == codes[:-1])) | (codes[1:] > codes[:-1])).all():
        return np.arange(codes.size)
    keys, bits = codes, codes.size.bit_length()
    if (ticks[1:] < ticks[:-1]).any():
        times, distinct = pd.factorize(ticks, sort=True)
        keys = codes * distinct.size + times
    runs = np.count_nonzero(keys[1:] < keys[:-1])
    if runs < _FEW_RUNS or int(keys.max()).bit_length() + bits > 62:
        return np.argsort(keys, kind="stable")
    # Sorting numbers is several times quicker than sorting their places, so each carries its own.
    order: IntArray = np.sort(keys << bits | np.arange(codes.size)) & (2**bits - 1)
    return order


def sample_of_repeats(codes: IntArray) -> IntArray:
    """All the places of some codes that repeat, spread through the file."""
    counts = np.bincount(codes)
    repeated = np.flatnonzero(counts > 1)
    chosen = np.zeros(counts.size, dtype=np.bool_)
    chosen[repeated[:: repeated.size // _SAMPLED_CLAIMS + 1]] = True
    return np.flatnonzero(chosen[codes])
