"""What a claim comes to in the layouts of carriers. Expected values are those written in."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.reading.books import workbook
from tests.reading.carriers import CLAIMS, DAYS, OPEN, A, B, C, N, check, entry, rows


@pytest.mark.parametrize(
    ("columns", "expected", "checks"),
    [
        ({"Property Damage": A, "Business Interruption": B}, A + B, ()),
        ({"Incurred Indemnity": A, "Incurred Medical": B}, A + B, ()),
        ({"Incurred Ind": A, "Incurred Med": B, "Incurred Expense": C}, A + B, ("expenses",)),
        ({"Incurred Indemnity": A, "Incurred Fees": B, "Incurred": A + B}, A + B, ()),
        ({"Paid BI": A, "Paid PD": B, "Reserve BI": C * OPEN, "Reserve PD": A * OPEN},
         A + B + (A + C) * OPEN, ()),
        ({"Paid Building": A, "Paid Contents": B, "Building limit": 1e7}, A, ("loss_column",)),
        ({"Incurred (Net)": A / 2, "Incurred (Gross)": A}, A, ("loss_column",)),
        ({"Incurred (Orig Ccy)": 9 * A, "Incurred (USD)": A, "Ccy": np.where(OPEN, "JPY", "EUR")},
         A, ()),
        ({"PD Loss": A, "BI Loss": B}, A + B, ()),
        ({"Limit of Indemnity": 1e7, "Business Interruption": B, "Material Damage": A}, A + B, ()),
        ({"Previously Paid": A, "Paid This Month": B, "Reserve": C * OPEN}, A + B + C * OPEN, ()),
        ({"Building": 900 * B, "Contents": 700 * C, "Total": 900 * B + 700 * C, "Claim Paid": A},
         A, ()),
        ({"Amount Claimed": A + B, "Amount Paid": A}, A, ("loss_column",)),
        ({"Recovery (days)": B.round() % 300, "Paid": A, "O/S": B * OPEN}, A + B * OPEN, ()),
        ({"Limits": "100/300", "Incurred": A}, A, ("cap_column",)),
        ({"Indemnity": A + B, "of which Property Damage": A}, A + B, ()),
        ({"Réglé": A + C, "Provision": B * OPEN, "Recours": C, "Charge nette": A + B * OPEN},
         A + B * OPEN, ()),
        ({"Paid to Date 2021": B, "Paid to Date 2022": B + C, "O/S 2021": C, "O/S 2022": A * OPEN},
         B + C + A * OPEN, ()),
        ({"PDLOSS": A, "OSLOSS": B * OPEN}, A + B * OPEN, ()),
        ({"Paid": A, "XYZ": B * OPEN / 10}, A, ("loss_column",)),
    ],
    ids=lambda value: ", ".join(value) if isinstance(value, dict) else "",
)  # fmt: skip
def test_columns_that_make_up_the_loss(columns, expected, checks):
    check(rows(columns), expected, checks)


def test_a_claim_number_under_a_database_name_is_no_loss():
    table = rows(entry(30, "Payment", A), entry(65, "Payment", B))
    table["Claim No"] = 10_000 + 37 * table.index**2
    check(table.rename(columns={"Claim No": "CLM_NBR", "Amount": "TRANS_AMT"}), A + B)


def test_payments_that_use_up_the_reserve_are_not_added_to_it():
    paid = np.where(OPEN, A / 2, A)
    paid[1] = 2 * A[1]
    table = rows(entry(9, "Reserve", A), entry(40, "Payment", paid))
    check(table, np.maximum(A, paid))


def test_reserves_that_are_released_are_added_to_the_payments():
    left = np.where(OPEN, B, 0)
    table = rows(entry(9, "Reserve", A), entry(40, "Payment", A), entry(41, "Reserve", left - A))
    check(table, A + left)


def test_reserves_that_are_never_released_get_a_check():
    table = rows(entry(9, "Reserve", 2 * A + B), entry(40, "Payment", A))
    check(table, 3 * A + B, ("reserves_used_up", "repeated_claims"))


def test_a_void_payment_counts_only_against_its_reversal():
    def payment(days, status, amount):
        return {"Paid on": DAYS + pd.Timedelta(days=days), "Status": status, "Payment": amount}

    both = payment(9, "Voided", B), payment(40, "Cleared", A)
    check(rows(*both), A)
    check(rows(*both, payment(50, "Cleared", -B)), A)
    check(rows(*both), A + B, entry_column=False)


@pytest.mark.parametrize(("name", "checks"), [("FGU Incurred", ()), ("Incurred", ("duplicates",))])
def test_the_whole_amount_on_each_layer_counts_once(name, checks):
    table = rows({"Layer": "First", name: A}, {"Layer": "Second", name: A})
    check(table, A, checks)
    if checks:
        check(table, 2 * A, keep_duplicates=True, combine="sum")


def test_a_claims_size_on_each_of_its_payments_counts_once():
    table = rows(*({"payment_time": t + A / A.max(), "claim_size": A} for t in (1, 2, 4)))
    check(table, A)


def test_a_simulated_time_puts_the_estimates_in_order():
    times = 1.1 + B / B.max()
    table = rows({"txn_time": 2 * times, "incurred": A}, {"txn_time": times, "incurred": 0.9 * A})
    check(table, A)


@pytest.mark.parametrize("name", ["Last activity date", "Last updated"])
def test_claimants_with_dates_of_their_own_are_no_valuations(name):
    def claimant(number, amount):
        return {"Clmt #": number, name: DAYS + pd.Timedelta(days=45 * number), "Incurred": amount}

    check(rows(claimant(1, A), claimant(2, B)), A + B)


def test_a_date_on_the_row_for_paid_dates_the_incurred():
    blank = {"Claim No": None, "Loss date": pd.NaT}
    table = rows(
        {"Type": "Paid", "Amount": A},
        {"Type": "Outstanding", "Amount": B} | blank,
        {"Type": "Incurred", "Amount": A + B} | blank,
    )
    claims = check(table, A + B).claims
    assert np.array_equal(claims.dates, DAYS)
    assert claims.is_open is None


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("above", [False, True])
def test_the_subtotals_of_a_pivot_table_are_no_losses(above, nested):
    def group(label, lines, amounts):
        total = [f"{label},{amounts.sum():.2f}"]
        return total + lines if above else lines + total

    def cause(label, start, stop):
        return group(label, [f"K{i},{A[i]}" for i in range(start, stop)], A[start:stop])

    first, second = cause("Fire", 0, 5) + cause("Theft", 5, 12), cause("Fire", 12, N)
    if nested:
        first, second = group("North", first, A[:12]), group("South", second, A[12:])
    lines = ["Row Labels,Sum of Incurred", *first, *second, f"Grand Total,{A.sum():.2f}"]
    check("\n".join(lines).encode(), A)


def test_amounts_that_come_to_twice_the_files_total_get_a_check():
    amounts = np.r_[A[:3], A[:9].sum(), A[3:], A[9:].sum()].round(2)
    lines = ["Item,Incurred", *(f"K{i},{x}" for i, x in enumerate(amounts)), f"Total,{A.sum():.2f}"]
    check("\n".join(lines).encode(), amounts, ("not_a_loss",))


def test_open_and_closed_claims_on_two_sheets_are_one_listing():
    def sheet(which):
        listed = [[f"K{i}", date(2020, 1, i + 1), A[i]] for i in np.flatnonzero(which).tolist()]
        return [["Claim No", "Loss date", "Incurred"], *listed]

    data = workbook(**{"Open claims": sheet(OPEN), "Closed claims": sheet(~OPEN)})
    assert check(data, np.r_[A[OPEN], A[~OPEN]]).claims.is_open.sum() == OPEN.sum()


def test_polish_is_not_read_as_western_text():
    table = pd.DataFrame({"Wypłacone": A, "Rezerwa": B * OPEN})
    check(table.to_csv(index=False).encode("cp1250"), A + B * OPEN)


def test_stacked_bordereaux_count_each_months_payments_once():
    def month(day, before, now):
        return {
            "As at": day,
            "Previously paid": before,
            "Paid this month": now,
            "Reserve": C * OPEN,
        }

    check(rows(month("2021-01-31", 0, A), month("2021-02-28", A, B)), A + B + C * OPEN)


def test_equal_instalments_add_up():
    check(rows(*({"Instalment": i, "Amount": A} for i in (1, 2, 3))), 3 * A)


def test_versions_of_a_claim_number_are_one_claim():
    def version(i, amount):
        updated = DAYS + pd.Timedelta(days=40 * i)
        return {"Claim No": CLAIMS["Claim No"] + f"-v{i}", "Updated": updated, "Incurred": amount}

    check(rows(version(1, B), version(2, A)), A)


def test_recoveries_that_leave_claims_below_zero_get_a_check_and_still_reconcile():
    table = rows(entry(9, "Repairs", 2 * A), entry(40, "Recovery and storage", B))
    check(table, (2 * A - B)[2 * A > B], ("recoveries",))


def test_a_claim_that_comes_to_nothing_after_earlier_balances_still_reconciles():
    def movement(days, paid, reserve):
        return {"Paid on": DAYS + pd.Timedelta(days=days), "Payment": paid, "Reserve": reserve}

    table = rows(movement(9, A, B), movement(40, np.where(OPEN, -A, C), 0))
    check(table, (A + C)[~OPEN])


def test_a_gross_loss_stays_gross_where_the_file_gives_the_net():
    booked = {"Accounting date": DAYS + pd.Timedelta(days=9)}
    table = rows(booked | {"Gross Loss": A, "Recovery": A * OPEN / 2, "Net Loss": A - A * OPEN / 2})
    check(table, A, ("loss_column",))


def test_a_round_amount_that_equals_the_rest_by_chance_is_kept():
    sizes, counts = [10_000, 20_000, 50_000, 270_000, 860_000, 1_210_000], [9, 6, 3, 2, 1, 1]
    table = pd.DataFrame({"Schadenhöhe": sizes, "Anzahl Schäden": counts})
    check(table, np.repeat(sizes, counts), ("not_a_loss",))


def test_a_few_round_amounts_under_a_name_for_losses_get_a_check():
    table = pd.DataFrame({"Amount": np.resize([50_000, 200_000], 2 * N), "Zzz": np.r_[A, B]})
    check(table, table["Amount"], ("loss_column",))


@pytest.mark.parametrize(
    "names", ["Inc @ 12/20|Inc @ 12/21|Inc @ 12/22", "1. AJ|2. AJ|3. AJ", "inc_12|inc_24|inc_36"]
)
def test_valuations_side_by_side_under_other_names(names):
    second = np.where(OPEN, 1.25 * A, A)
    last = np.where(np.arange(N) < 8, second + 100 * OPEN, np.nan)
    table = rows(dict(zip(names.split("|"), (A, second, last), strict=True)))
    data = table.to_csv(index=False, na_rep="NA").encode()
    check(data, np.where(np.isnan(last), second, last))


@pytest.mark.parametrize("name", ["Dec-{}", "YE{}", "per 31.12.{}"])
def test_sheets_named_with_short_years_are_valuations(name):
    def sheet(amounts):
        listed = zip(CLAIMS["Claim No"], DAYS.date, amounts, strict=True)
        return [["Claim No", "Loss date", "Incurred"], *map(list, listed)]

    claims = check(workbook(**{name.format(22): sheet(A), name.format(21): sheet(B)}), A).claims
    assert (str(claims.valuation_date), len(claims.history)) == ("2022-12-31", 2 * N)


def test_a_column_of_size_times_count_is_not_the_loss():
    sizes, counts = np.array([500, 1000, 2500, 7000, 30_000]), np.array([81, 15, 9, 3, 1])
    table = pd.DataFrame(
        {"Settlement": sizes, "No. of cases": counts, "Total paid": sizes * counts}
    )
    check(table, np.repeat(sizes, counts), ("loss_column", "grouped_counts"))


@pytest.mark.parametrize("chosen", [0, "Updated"])
def test_a_chosen_column_of_valuations_holds_by_name_or_by_position(chosen):
    def claimant(number, amount):
        updated = DAYS + pd.Timedelta(days=45 * number)
        return {"Clmt #": number, "Updated": updated, "Incurred": amount}

    table = rows(claimant(1, B), claimant(2, A))
    check(table[["Updated", *CLAIMS, "Clmt #", "Incurred"]], A, valuation_column=chosen)


@pytest.mark.parametrize(
    "sides", ["Debit|Credit", "Soll|Haben", "Amount Dr|Amount Cr", "Payments|Receipts"]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_credits_come_off_the_debits(sides, sign):
    debit, credit = sides.split("|")
    back = np.round(A / 4, 2)
    table = rows(
        {"Posted": DAYS + pd.Timedelta(days=30), debit: A},
        {"Posted": DAYS + pd.Timedelta(days=60), debit: B},
        {"Posted": DAYS + pd.Timedelta(days=90), credit: sign * back},
    )
    check(table, A + B - back)


def test_a_credit_score_is_no_recovery():
    check(CLAIMS.assign(**{"Credit score": 600 + B.round() % 200, "Paid": A}), A)


def test_a_payment_beside_its_running_total_needs_no_check():
    table = rows(
        {"Posted": DAYS + pd.Timedelta(days=30), "This Payment": A, "Paid To Date": A},
        {"Posted": DAYS + pd.Timedelta(days=60), "This Payment": B, "Paid To Date": A + B},
    )
    check(table, A + B)


def test_sheets_of_valuations_are_matched_by_our_reference():
    def sheet(amounts):
        listed = zip(CLAIMS["Claim No"], DAYS.date, amounts, strict=True)
        return [["Our Ref", "D/O/L", "Incurred"], *map(list, listed)]

    assert len(check(workbook(YE21=sheet(B), YE22=sheet(A)), A).claims.history) == 2 * N


@pytest.mark.parametrize("name", ["Insurer Ref", "Kennung"])
def test_copies_under_a_number_with_a_dash_count_once(name):
    table = pd.DataFrame({name: [f"2019-{3 * i:05}" for i in range(N)], "Date": DAYS, "Paid": A})
    check(pd.concat([table, table[5:9]]), A)


def test_counts_under_a_short_name():
    sizes, counts = np.tile([5000, 10_000, 25_000], 2), np.array([30, 9, 2, 41, 7, 1])
    table = pd.DataFrame(
        {"AccYear": np.repeat([2020, 2021], 3), "LossAmt": sizes, "ClmCnt": counts}
    )
    check(table, np.repeat(sizes, counts))


def test_copies_under_an_events_number_are_kept_with_a_check():
    table = CLAIMS.set_axis(["Event Ref", "Date"], axis=1).assign(Loss=A)
    twice = pd.concat([table, table[5:8]])
    (doubt,) = check(twice, np.r_[A, A[5:8]], ("duplicates",)).doubts
    check(twice, A, skip_rows=dict(doubt.fix.changes)["reading"].skip_rows)
    check(twice, np.r_[A, A[5:8]], keep_duplicates=True)
    check(pd.concat([table] * 3), np.r_[A, A, A], ("duplicates",))
    tariff = twice.assign(Loss=np.where(twice.index.isin([5, 6, 7]), 1204.5, twice["Loss"]))
    check(tariff, tariff["Loss"].to_numpy())


def test_a_ladder_of_sizes_that_adds_up_by_chance_has_no_subtotals():
    sizes = 10_000 * np.array([1, 2, 3, 4, 6, 10, 15, 25, 32, 86, 148, 306])
    counts = np.array([8, 12, 3, 2, *[1] * 8])
    check(pd.DataFrame({"Amount": sizes, "Number of claims": counts}), np.repeat(sizes, counts))


def test_a_case_reserve_at_an_age_is_no_claim_number():
    table = CLAIMS.assign(
        **{"paid 12": A / 2, "paid 24": A, "case 12": B.round(), "case 24": 1000.0 * np.arange(N)}
    )
    check(pd.concat([table, table[3:6]]), A + 1000 * np.arange(N))
