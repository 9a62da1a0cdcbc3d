"""Random losses, written in a random dialect with the csv module, must come back exactly."""

import csv
import io
import random
from datetime import date, timedelta

import pytest

from gpdlib.reading import read_file

NAMES = ["Loss", " Claim amount ", "Incurred (€)", "Schadenhöhe", "Coût", "AMT_PAID"]
FORMATS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\u00a0")]


def random_file(rng):
    decimal, thousands = rng.choice(FORMATS)
    places, dress = rng.choice([1, 2, 4]), rng.choice(["{}", "{}", " {} ", "${}", "{} €", "DKK {}"])
    negative = rng.choice(["-{}", "({})", "{}-"])
    spelling = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d", "%d %b %Y"])

    def write(amount):
        marks = {ord(","): thousands, ord("."): decimal}
        digits = f"{abs(amount):,.{places}f}".translate(marks)
        return dress.format(negative.format(digits) if amount < 0 else digits)

    scale = 10 ** rng.randint(0, 6)
    losses = [round(scale * rng.paretovariate(1.2), places) for _ in range(rng.randint(8, 60))]
    days = [date(2001, 1, 25)] + [date(1995, 1, 1) + timedelta(rng.randrange(9000)) for _ in losses]
    rows = [
        [70_000 + i, day.strftime(spelling), rng.choice(["Fire", "Hull, cargo", 'A "b"; c']), cell]
        for i, (day, cell) in enumerate(zip(days, map(write, losses), strict=False))
    ]
    for cell in rng.sample(["", "TBD", write(0), write(-scale)], rng.randint(0, 3)):
        rows.insert(rng.randint(1, len(rows)), [69_999, days[0].strftime(spelling), "Fire", cell])
    columns = [3, *rng.sample(range(3), rng.randint(0, 3))]
    rng.shuffle(columns)
    if 2 in columns and rng.random() < 0.4:
        rows.append(["", "", "Total", write(sum(losses))])
    if has_header := rng.random() < 0.8:
        rows.insert(0, ["Claim no", "Date", "Line", rng.choice(NAMES)])
    rows = [[row[j] for j in columns] for row in rows]
    if has_header:
        rows = rng.choice([[], [["Large losses, 2024"], []], [["# exported 2024-01-31"]]]) + rows
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return data, losses, days[: len(losses)] if 1 in columns else None


@pytest.mark.parametrize("seed", range(150))
def test_random_dialects(seed):
    data, losses, days = random_file(random.Random(seed))
    claims = read_file(data).claims
    assert claims.losses.tolist() == losses
    assert (None if claims.dates is None else claims.dates.tolist()) == days
