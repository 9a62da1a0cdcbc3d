"""From a table to its claims: the roles of the columns, then what a row is, then the account."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce

import numpy as np

from gpdlib.core.claims import Claims
from gpdlib.core.formatting import format_amount, format_count
from gpdlib.core.inputs import BoolArray, FloatArray, IntArray
from gpdlib.core.notes import Note, as_notes
from gpdlib.reading.columns.caps import read_caps
from gpdlib.reading.columns.column import Column, describe_columns, stated
from gpdlib.reading.columns.counts import read_counts
from gpdlib.reading.columns.date_parts import joined_date
from gpdlib.reading.columns.entries import Entries
from gpdlib.reading.columns.headings import heading_column
from gpdlib.reading.columns.losses import LossColumns, choose_losses
from gpdlib.reading.columns.segments import doubt_currencies, select_segments
from gpdlib.reading.columns.series import Series
from gpdlib.reading.columns.times import loss_date_columns, report_loss_dates
from gpdlib.reading.result import Findings, Reading, Step, quote
from gpdlib.reading.rows import assembly, grouping, kept, wide
from gpdlib.reading.rows.ahead import parse_ahead
from gpdlib.reading.rows.combine import combine
from gpdlib.reading.rows.identity import find_identity
from gpdlib.reading.rows.keys import claim_numbers, is_any_number
from gpdlib.reading.rows.ledger import Amounts, read_parts, total_of
from gpdlib.reading.rows.unmatched import doubt_copies, doubt_recurring, doubt_unnumbered_payments
from gpdlib.reading.table import Table
from gpdlib.reading.totals import ends_in_largest


@dataclass(eq=False)
class _Draft:
    """The claims so far, and how they came from the entries."""

    claims: Claims
    # The entry that holds each claim's details, and each entry's claim (-1 for none).
    sources: IntArray
    find_owners: Callable[[], IntArray]
    date_columns: Sequence[Column]
    # For the sentence: "at up to 6 valuations", and "using the latest".
    shape: str = ""
    method: str = "using"
    dropped: dict[str, BoolArray] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    # What each entry comes to after `steps`, where that is not its amount in the file.
    worth: FloatArray | None = None

    def keep(self, positions: IntArray) -> None:
        self.claims, self.sources = self.claims._rows(positions), self.sources[positions]


def interpret(table: Table, findings: Findings) -> Reading:
    options, columns = findings.options, describe_columns(table)
    losses = choose_losses(table, columns, findings)
    in_segment = np.ones(len(table), dtype=np.bool_)
    if segment := stated(columns, options.segment_column):
        in_segment = select_segments(segment, options.segments, findings)
    parts = read_parts(table, columns, losses, findings)
    in_file = total_of(parts)
    places = [each.index for c in losses.all for each in getattr(c, "members", [c])]
    entries, reasons = _find_entries(table, columns, losses, places, in_file, in_segment, findings)
    if not len(entries):
        raise kept.no_losses(losses.label, kept.account_for(table, places[0], in_file, reasons)[0])

    draft = _draft(entries, losses, [part.at(entries.where) for part in parts])
    _leave_out_nil(draft, findings)
    total = kept.sum_of(in_file)
    if draft.worth is not None:
        in_file[entries.where] = draft.worth
    for reason, dropped in draft.dropped.items():
        reasons[reason] = np.zeros(len(table), dtype=np.bool_)
        reasons[reason][entries.where] = dropped
    left_out, steps = kept.account_for(table, places[0], in_file, reasons)
    if not (draft.claims.losses > 0).any():
        raise kept.no_losses(losses.label, left_out)
    _add_details(draft, entries, losses)
    rows_used = len(table) + sum(step.rows for step in steps)
    if rows_used > len(draft.claims):
        draft.steps.append(Step("Rows added to their claim", len(draft.claims) - rows_used, 0.0))
    sentence = _regroup(draft, entries, losses)

    signs = ", with signs reversed" if options.flip_sign else ""
    first = Step(f"In the file{signs}", len(table), total)
    steps = (first, *steps, *draft.steps)
    doubts, remarks = as_notes(findings.doubts), as_notes(findings.notes)
    gone = [Note(kept.describe(part), "left_out", "info") for part in left_out]
    notes = (*doubts, Note(sentence, "origin", "info"), *remarks, *gone, *_in_words(steps))
    claims = draft.claims._changed(*notes)
    return Reading(claims, sentence, findings.layout, steps, left_out, doubts, remarks)


def _find_entries(
    table: Table,
    columns: Sequence[Column],
    losses: LossColumns,
    places: Sequence[int],
    amounts: FloatArray,
    in_segment: BoolArray,
    findings: Findings,
) -> tuple[Entries, dict[str, BoolArray]]:
    """The rows that carry an amount of a claim, and the reasons for which the others do not."""
    unread = np.isnan(amounts)
    if headings := heading_column(table, findings.layout, unread):
        columns = [*columns, headings]
    if joined := joined_date(columns):
        columns = [*columns, joined]
    findings.understood(columns=tuple(column.name for column in columns))
    set_aside = partial(kept.set_aside, table, places, amounts, in_segment, findings)
    # Few long files have totals, so the search for them need not hold up the rest.
    likely = Entries(table, columns, in_segment & ~unread, findings)
    has_totals = ends_in_largest(amounts)
    reasons = set_aside() if has_totals else parse_ahead(likely, losses.all, set_aside)
    kept_rows = ~reduce(np.logical_or, reasons.values())
    if np.array_equal(kept_rows, likely.where):
        return likely, reasons
    entries = Entries(table, columns, kept_rows, findings)
    return entries, parse_ahead(entries, losses.all, lambda: reasons)


def _draft(entries: Entries, losses: LossColumns, parts: Sequence[Amounts]) -> _Draft:
    findings = entries.findings
    dated_by = loss_date_columns(entries, losses.all)
    loss_date = dated_by[0] if dated_by else None
    identity = find_identity(entries, losses.all, loss_date)
    clock = identity.clock.column if identity and identity.clock else None
    if loss_date and loss_date.moment == "valuation" and findings.options.date_column is None:
        days = entries.dates(loss_date).days
        if clock is loss_date or (days == days[0]).all():
            findings.remark(f"{quote(loss_date.name)} is no date of loss.", "no_date_of_loss")
            dated_by, loss_date = [], None
    dated_by = dated_by[:1] + [column for column in dated_by[1:] if column is not clock]
    details = assembly.read_details(entries, losses.all, loss_date, clock)
    doubt_currencies(entries, losses.all)
    across, latest, steps, shape, method = None, None, [], "", "using"
    if any(isinstance(part.column, Series) for part in parts):
        in_file = total_of(parts)
        parts, across = wide.collapse(entries, parts, loss_date)
        adds_up, most = across.adds_up, (~np.isnan(across.levels)).sum(axis=1).max()
        latest = total_of(parts)
        if earlier := float(np.nansum(in_file - latest)):
            steps.append(Step("Earlier valuations in the same row", 0, -earlier))
        shape = f"over up to {most} periods" if adds_up else f"at up to {most} valuations"
        method = "adding up" if adds_up else "using the latest of"
    if identity is None:
        if numbers := claim_numbers(entries, losses.all):
            findings.understood(claim_column=numbers[0].name)
        elif findings.options.combine == "auto" and findings.options.claim_column is None:
            doubt_recurring(entries, parts[0])
            doubt_unnumbered_payments(entries, parts[0], loss_date)
        claims = assembly.from_single_rows(entries, losses.all, total_of(parts), details, across)
        each = np.arange(len(entries))
        return _Draft(claims, each, lambda: each, dated_by, shape, method, {}, steps, latest)

    combined = combine(entries, identity, parts)
    claims, sources = assembly.from_several_rows(
        entries, losses.all, identity, combined, details, across
    )
    findings.understood(
        claim_column=identity.column and identity.column.name,
        valuation_column=clock and clock.name,
        combine=combined.how,
    )
    is_numbered = claim_numbers(entries, losses.all) or (
        identity.column and is_any_number(identity.column)
    )
    if not is_numbered and claims.dates is not None and wide.is_triangle(claims.dates):
        findings.doubt(
            "Each period has one amount at each valuation, as in a triangle of totals. Only single "
            "claims can be fitted.",
            "triangle",
        )
    owners, sizes = partial(combined.owners, len(entries)), np.diff(combined.ends, prepend=-1)
    if (most := sizes.max()) > 1 and combined.how == "latest":
        shape, method = f"at up to {most:,} valuations", "using the latest"
    elif (most := int(np.bincount(combined.claim, sizes).max())) > 1:
        shape, method = f"of up to {most:,} rows each", "adding up"
    steps, dropped = [*steps, *combined.steps], dict(combined.dropped)
    worth = latest if combined.worth is None else combined.worth
    return _Draft(claims, sources, owners, dated_by, shape, method, dropped, steps, worth)


def _leave_out_nil(draft: _Draft, findings: Findings) -> None:
    """Claims that come to nothing or less. Their history stays, since it shows how claims move."""
    losses = draft.claims.losses
    if (losses > 0).all():
        return
    owners = draft.find_owners()
    counted = ~np.any([owners < 0, *draft.dropped.values()], axis=0)
    draft.dropped["Zero"] = counted & (losses == 0)[owners]
    draft.dropped["Negative"] = counted & (losses < 0)[owners]
    if (losses < 0).sum() > (losses > 0).sum():
        findings.doubt(
            "Most amounts are negative and were left out. If losses are booked as negative "
            "amounts, reverse the signs (flip_sign=True).",
            "negative_amounts",
            "Reverse the signs",
            flip_sign=not findings.options.flip_sign,
        )
    if (losses > 0).any():
        draft.keep(np.flatnonzero(losses > 0))


def _add_details(draft: _Draft, entries: Entries, losses: LossColumns) -> None:
    claims = draft.claims
    if claims.dates is not None:
        report_loss_dates(entries, draft.date_columns, claims.dates, draft.sources)
    if not draft.shape:
        doubt_copies(entries, claims, draft.sources)
    capped, limits = read_caps(entries, losses.all, claims.losses, draft.sources)
    if capped is not None or limits is not None:
        draft.claims = claims._changed(capped=capped, limits=limits)


def _regroup(draft: _Draft, entries: Entries, losses: LossColumns) -> str:
    """Apply counts and events, and say in one sentence what was understood."""
    layout, shape, events = entries.findings.layout, draft.shape, ""
    amounts: FloatArray = draft.claims.losses
    counts = None if shape else read_counts(entries, losses.all, amounts, draft.sources)
    if counts is not None:
        draft.keep(np.repeat(np.arange(counts.size), counts))
        more = float(amounts @ (counts - 1))
        draft.steps.append(Step("Further claims of each amount", int((counts - 1).sum()), more))
        shape = f"as counted in {quote(entries.findings.layout.count_column or '')}"
    count = len(draft.claims)
    if event := stated(entries.columns, entries.findings.options.event_column):
        draft.claims = grouping.by_event(entries, event, draft.claims, draft.sources)
        draft.steps.append(Step("Claims added to their event", len(draft.claims) - count, 0.0))
        events = f", which make {format_count(len(draft.claims), 'event')} by {quote(event.name)}"
    rows = len(entries.table)
    on_sheet = f" on sheet {quote(layout.sheet)}" if layout.sheet and len(layout.sheets) > 1 else ""
    verb = "hold" if rows > count and not shape else "are"
    if rows == 1:
        verb = "is"
    what = f"{format_count(count, 'claim')} {shape}".strip()
    how = f"{draft.method} {losses.label}"
    return f"{format_count(rows, 'row')}{on_sheet} {verb} {what}{events}; {how}."


def _in_words(steps: Sequence[Step]) -> tuple[Note, ...]:
    """The reconciliation, for those who are given the claims alone."""
    if not (changes := [step for step in steps[1:] if step.amount]):
        return ()
    lines = [
        f"{'plus' if step.amount > 0 else 'less'} {format_amount(abs(step.amount))} "
        f"({step.label.lower()})"
        for step in changes
    ]
    text = (
        f"The amounts in the file total {format_amount(steps[0].amount)}; {'; '.join(lines)}; "
        f"the losses total {format_amount(sum(step.amount for step in steps))}."
    )
    return (Note(text, "reconciliation", "info"),)
