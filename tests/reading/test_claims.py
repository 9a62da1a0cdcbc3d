"""What a row is. Expected values are worked by hand from each small file."""

import numpy as np
import pytest

from gpdlib import GPDError
from gpdlib.reading import ReadOptions, read_file


def read(text, **options):
    reading = read_file(text.replace(" | ", "\n").encode(), ReadOptions(**options))
    lines = reading.reconciliation()
    assert lines["Rows"][:-1].sum() == lines["Rows"].iloc[-1] == len(reading.claims)
    assert lines["Amount"][:-1].sum() == pytest.approx(reading.claims.losses.sum())
    return reading


def losses(text, checks=(), **options):
    reading = read(text, **options)
    assert tuple(doubt.kind for doubt in reading.doubts) == checks
    return reading.claims.losses.tolist()


def days(values):
    return np.asarray(values, dtype="datetime64[D]").astype(str).tolist()


VALUATIONS = (
    "Claim,Loss date,Report date,As at,Status,Incurred | "
    "A1,2020-03-14,2020-04-01,2021-12-31,Closed,300 | "
    "A1,2020-03-14,2020-04-01,2020-12-31,Open,500 | "
    "A2,2020-07-20,2020-08-15,2020-12-31,Open,90 | "
    "A2,2020-07-20,2020-08-15,2021-12-31,Closed,0 | "
    "A3,2021-01-25,2021-06-30,2021-12-31,Open,70"
)
PAYMENTS = (
    "Claim,Loss date,Paid on,Amount | A1,2020-03-14,2020-05-01,400 | "
    "A2,2020-07-20,2020-09-13,60 | A1,2020-03-14,2021-02-17,250 | A1,2020-03-14,2021-03-19,-50"
)


def test_the_latest_valuation_counts_and_the_history_is_kept():
    reading = read(VALUATIONS)
    claims, history = reading.claims, reading.claims.history
    assert (claims.losses.tolist(), claims.is_open.tolist()) == ([300, 70], [False, True])
    assert days(claims.report_dates) == ["2020-04-01", "2021-06-30"]
    assert str(claims.valuation_date) == "2021-12-31" and not claims.doubts
    assert history["claim"].tolist() == ["A1", "A1", "A2", "A2", "A3"]
    assert history["position"].tolist() == [0, 0, -1, -1, 1]
    assert history["incurred"].tolist() == [500, 300, 90, 0, 70]
    assert history["is_open"].tolist() == [True, False, True, False, True]
    assert reading.sentence == (
        "5 rows are 2 claims at up to 2 valuations; using the latest “Incurred”."
    )
    assert reading.reconciliation().to_numpy().tolist() == [
        ["In the file", 5, 960],
        ["Rows with an earlier valuation", -2, -590],
        ["Rows with an amount of zero", -1, 0],
        ["Losses used", 2, 370],
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"combine": "none"}, [300, 500, 90, 70]),
        ({"claim_column": False}, [300, 500, 90, 70]),
        ({"combine": "sum"}, [800, 90, 70]),
        ({"combine": "latest", "valuation_column": False}, [500, 70]),
        ({"segment_column": "As at", "segments": "2020-12-31"}, [500, 90]),
    ],
)
def test_each_guess_about_rows_can_be_overridden(options, expected):
    assert losses(VALUATIONS, **options) == expected


def test_each_guess_about_details_can_be_overridden():
    claims = read(VALUATIONS, report_column=False, status_column=False, valuation_date=2022).claims
    assert (claims.report_dates, claims.is_open) == (None, None)
    assert str(claims.valuation_date) == "2022-12-31"
    assert claims.history["is_open"].isna().all()


@pytest.mark.parametrize(
    "text",
    [
        "Claim,AY,Dev,Incurred | A1,2020,1,500 | A1,2020,2,300 | A2,2021,1,70",
        "Claim,AY,Lag,Incurred | A1,2020,0,500 | A1,2020,1,300 | A2,2021,0,70",
        "Claim,AY,Valued,Incurred | A1,2020,2020Q4,500 | A1,2020,2021Q4,300 | A2,2021,2021Q4,70",
        "Claim,AY,Calendar year,Incurred | A1,2020,2020,500 | A1,2020,2021,300 | A2,2021,2021,70",
        "Claim,Loss date,12,24 | A1,2020-03-14,500,300 | A2,2021-01-25,70,",
        "Claim,Loss date,Inc 12m,Inc 24m | A1,2020-03-14,500,300 | A2,2021-01-25,70,0",
        "Schaden;Schadentag;Aufwand 31.12.2021;Aufwand 31.12.2020 | A1;14.03.2020;300;500 | "
        "A2;25.01.2021;70;",
        ",,Dec 2020,,Dec 2021, | Claim,Loss date,Paid,O/S,Paid,O/S | A1,2020-03-14,100,400,300, | "
        "A2,2021-01-25,,,20,50",
        "As at 31 December 2021,, | Claim,Loss date,Incurred | A1,2020-03-14,300 | "
        "A2,2021-01-25,70 | As at 31 December 2020,, | Claim,Loss date,Incurred | "
        "A1,2020-03-14,500",
    ],
)
def test_layouts_of_one_history(text):
    claims = read(text).claims
    assert (claims.losses.tolist(), claims.doubts) == ([300, 70], ())
    assert claims.history["incurred"].tolist() == [500, 300, 70]
    assert days(claims.history["valuation_date"]) == ["2020-12-31", "2021-12-31", "2021-12-31"]


def test_a_number_may_change_its_spelling_between_listings():
    text = VALUATIONS.replace("A1", "0017", 1).replace("A1", "17").replace("A2", "a2", 1)
    assert losses(text) == [300, 70]


def test_a_day_is_not_taken_for_its_month_because_it_ends_one():
    history = read(VALUATIONS.replace("2020-12-31", "2020-12-15")).claims.history
    assert days(history["valuation_date"])[:2] == ["2020-12-15", "2021-12-31"]


def test_columns_of_valuations_can_be_named_or_refused():
    text = "Claim,Loss date,First,Then | A1,2020-03-14,500,300 | A2,2021-01-25,70,"
    assert losses(text, history_columns=["First", "Then"]) == [300, 70]
    assert losses(text.replace("First,Then", "12,24"), column="12") == [500, 70]


def test_payments_add_up_with_their_recoveries():
    assert losses(PAYMENTS) == [600, 60] and read(PAYMENTS).claims.history is None


@pytest.mark.parametrize(
    "text",
    [
        "Claim,Date,Type,Amount | A1,2020-05-13,Payment,400 | A1,2020-06-14,Payment,250 | "
        "A1,2020-07-15,Salvage,50 | A2,2020-08-16,Payment,60",
        "Claim,Paid on,Payment,Recovery | A1,2020-05-13,650, | A1,2020-07-15,,50 | "
        "A2,2020-08-16,60,",
        "Claim,Loss date,Booked,Payment,Reserve balance | A1,2020-03-14,2020-05-13,100,900 | "
        "A1,2020-03-14,2020-06-14,300,200 | A2,2020-07-20,2020-08-16,60,0",
        "Claim,Type,Amount | A1,Paid,400 | A1,Outstanding,200 | A1,Incurred,600 | A2,Paid,60 | "
        "A2,Incurred,60",
        "Claim,Coverage,Incurred | A1,Injury,400 | A1,Damage,200 | A2,Damage,60",
        "Claim,Loss date,Payment | A1,2020-03-14,400 | ,,150 | ,,50 | A2,2020-07-20,60",
    ],
)
def test_layouts_of_one_ledger(text):
    assert read(text).claims.losses.tolist() == [600, 60]


def test_payments_that_were_reversed_leave_no_loss():
    assert losses("Claim,Payment | A1,0.1 | A1,0.2 | A1,-0.3 | A2,60") == [60]


def test_copies_count_once_but_equal_payments_are_a_doubt():
    text = "Claim,Loss date,Incurred | A1,2020-03-14,300 | A2,2020-07-20,70 | A1,2020-03-14,300"
    assert losses(text) == [300, 70]
    ledger = PAYMENTS + " | A2,2020-07-20,2020-09-13,60"
    assert losses(ledger, ("duplicates",)) == [600, 60]
    assert losses(ledger, keep_duplicates=True) == [600, 120]


def test_an_amount_that_a_claim_returns_to_is_its_latest():
    text = "Claim,Incurred | A1,100 | A1,250 | A1,100 | A2,70"
    assert losses(text, ("repeated_claims",)) == [100, 70]


@pytest.mark.parametrize(
    "text",
    [
        "Policy,Loss date,Incurred | P1,2020-03-14,10 | P1,2020-03-14,20 | P1,2021-05-15,30 | "
        "P2,2021-05-15,40",
        "Claim,Loss date,Incurred | TBA,2020-03-14,10 | TBA,2020-03-14,20 | A1,2021-05-15,30 | "
        "TBA,2021-06-16,40",
        "Claim,Loss date,Incurred | 7,2020-03-14,10 | 7,2020-04-14,20 | 7,2021-05-15,30 | "
        "812,2021-06-16,40",
        "Claim no,Loss date,Incurred | 1,2020-03-14,10 | 2,2020-04-14,20 | 1,2021-05-15,30 | "
        "2,2021-06-16,40",
        "Policy,Claim no,Incurred | P1,1,10 | P1,2,20 | P2,1,30 | P3,1,40",
        "Policy,Claim no,Loss | P1,5081,10 | P2,5081,20 | P3,5081,30 | P3,5082,40",
        "Event,Loss date,Incurred | E1,2020-03-14,10 | E1,2020-03-14,20 | E2,2021-05-15,30 | "
        "E2,2021-05-15,40",
    ],
)
def test_a_number_that_repeats_for_another_reason_merges_nothing(text):
    assert losses(text) == [10, 20, 30, 40]


def test_mixed_evidence_gives_every_total_and_a_fix():
    text = "Claim,Incurred | A1,100 | A1,250 | A2,70"
    (doubt,) = read(text).doubts
    assert all(x in doubt for x in ("2 losses totalling 320", "2 losses totalling 420", "3 losses"))
    assert (doubt.setting, doubt.fix.changes) == (
        "reading",
        (("reading", ReadOptions(combine="sum")),),
    )


def test_combining_needs_a_claim_number():
    text = "Policy,Loss | P1,10 | P1,20 | P2,30"
    with pytest.raises(GPDError, match="claim_column"):
        read(text, combine="sum")
    assert losses(text, combine="sum", claim_column="Policy") == [30, 30]


def test_a_triangle_of_totals_is_a_doubt():
    assert read("Origin,12,24,36 | 2019,100,150,160 | 2020,110,170, | 2021,120,,").doubts


def test_counts_repeat_an_amount_unless_it_is_a_total():
    assert losses("Claim size,Number of claims | 100,3 | 250,0 | 900,1") == [100, 100, 100, 900]
    assert losses("Claim size,Count | 100,3 | 900,1", count_column=False) == [100, 900]
    assert losses("Total loss,Count | 100,1 | 900,3", ("grouped_counts",)) == [100, 900]
    with pytest.raises(GPDError, match="not a whole number"):
        read("Loss,Weight | 100,1.5 | 900,1", count_column="Weight")


def test_claims_add_up_by_event_on_request():
    text = (
        "Claim,Event,Loss date,As at,Status,Incurred | A1,E1,2020-03-15,2020-12-31,Closed,100 | "
        "A2,E1,2020-03-14,2020-12-31,Open,50 | A2,E1,2020-03-14,2021-12-31,Open,80 | "
        "A3,,2021-01-25,2021-12-31,Open,7 | A4,,2021-02-26,2021-12-31,Closed,9"
    )
    claims = read(text, event_column="Event").claims
    assert (claims.losses.tolist(), claims.is_open.tolist()) == ([180, 7, 9], [True, True, False])
    assert days(claims.dates)[0] == "2020-03-14"
    assert claims.history["incurred"].tolist() == [150, 180, 7, 9]
    assert claims.history["position"].tolist() == [0, 0, 1, 2]
    perils = "Peril,Loss date,Loss | Hail,2019-06-14,10 | Hail,2021-07-15,20 | Fire,2020-01-13,5"
    assert losses(perils, ("long_events",), event_column="Peril") == [30, 5]


def test_false_is_not_the_first_column():
    assert ReadOptions(date_column=False) != ReadOptions(date_column=0)
    assert ReadOptions(column=["a", np.int64(1)]) in {ReadOptions(column=("a", 1))}


@pytest.mark.parametrize(
    "options",
    [{"combine": "max"}, {"column": []}, {"history_columns": "a"}, {"valuation_date": "soon"}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(GPDError):
        ReadOptions(**options)


def test_a_triangle_of_totals_gets_a_check_though_its_premiums_tell_the_years_apart():
    rows = [
        f"{2010 + year},{2010 + year + lag},{(900 + 37 * year) * (lag + 2)},{17_000 + 411 * year}"
        for year in range(6)
        for lag in range(6 - year)
    ]
    losses(" | ".join(["origin,development,paid,premium", *rows]), ("triangle",))


def test_a_few_small_numbers_over_many_rows_are_no_claim_numbers():
    amounts = [10.5 + i * 7919 % 1009 for i in range(200)]
    rows = [f"{2001 + i % 2},{1 + i % 3},{amount}" for i, amount in enumerate(amounts)]
    assert losses(" | ".join(["year,num,loss", *rows])) == amounts


@pytest.mark.parametrize(
    ("header", "chosen"), [("CLM_AMT5,CLM_AMT", "CLM_AMT"), ("USDMG,LOSSPW", "USDMG")]
)
def test_abbreviations_that_compete_get_the_likelier_and_a_check(header, chosen):
    reading = read(f"{header} | 4461.5,120.5 | 38.5,9000.5 | 710.5,55.5")
    assert reading.layout.column == chosen
    assert [doubt.kind for doubt in reading.doubts] == ["loss_column"]


@pytest.mark.parametrize("mark", [",", ", "])
def test_prose_over_several_lines_is_not_taken_for_rows_but_rows_are(mark):
    def listing(*remarks):
        rows = [f"C{i},2020-01-1{i},fire,{i + 1}.5,{text}" for i, text in enumerate(remarks)]
        return " | ".join(["claim,date,cause,loss,remark", *rows]).replace(",", mark)

    assert losses(listing("x", '"a', 'b"', "x", "x"), ("stray_quote",)) == [1.5, 2.5, 4.5, 5.5]
    prose = '"Paid on May 5; 2010; in full; with costs;\nof 1,200; at last"'.replace(";", ",")
    if mark == ",":
        assert losses(listing("x", prose, "x")) == [1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("word", "second_day", "expected", "checks"),
    [
        ("SMITH", "2020-03-09", [30], ()),
        ("SMITH", "2020-03-10", [10, 20], ()),
        ("Pending", "2020-03-09", [10, 20], ()),
        ("SMITH", None, [10, 20], ("placeholder",)),
    ],
)
def test_a_word_among_claim_numbers_is_one_claim_if_it_has_one_day_of_loss(
    word, second_day, expected, checks
):
    rows = [(f"C{i}", f"2020-03-0{i}", month, 100 * i) for i in range(1, 5) for month in (1, 2)]
    rows += [(word, "2020-03-09", 1, 10), (word, second_day, 2, 20)]
    lines = [
        f"{claim},2021-0{month}-1{i},{amount}" + (f",{day}" if second_day else "")
        for i, (claim, day, month, amount) in enumerate(rows)
    ]
    header = "Claim,Paid on,Payment" + (",Loss date" if second_day else "")
    assert losses(" | ".join([header, *lines]), checks) == [200, 400, 600, 800, *expected]
