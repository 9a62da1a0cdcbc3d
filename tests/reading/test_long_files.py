"""Long files are read in pieces and by quicker ways, which must change nothing."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from gpdlib.core.errors import GPDError
from gpdlib.reading import ReadOptions, fingerprints, numbers, read_file
from gpdlib.reading.columns.entries import distinct
from gpdlib.reading.dates import parse_dates
from gpdlib.reading.files import delimited, encoding, pieces, streaming, text
from gpdlib.reading.files.regular import split_regular
from gpdlib.reading.grid import Cells
from gpdlib.reading.parallel import side_by_side
from gpdlib.reading.result import Findings
from gpdlib.reading.uniform_dates import parse_uniform


def cells(texts):
    return Cells(pa.chunked_array([texts[:2], texts[2:]], pa.string()))


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(pieces, "_PIECE_BYTES", 100)
    monkeypatch.setattr(text, "MEGABYTE", 320)
    monkeypatch.setattr("gpdlib.reading.parallel._WORTH_THREADS", 0)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("remark", ["x", '"a, b"', '"two\nlines"', '5" pipe'])
def test_pieces_join_up(small_pieces, remark, end):
    losses = (1.5 + np.arange(40) ** 3).tolist()
    lines = [f"C{i},{1 + i % 28}.1.2020,{loss},{remark}" for i, loss in enumerate(losses)]
    lines[7], lines[30] = lines[7].removesuffix(f",{remark}"), f"{lines[30]},spilt"
    reading = read_file(end.join(["Title", "id,date,loss,remark", *lines]).encode())
    assert reading.claims.losses.tolist() == losses[:30] + losses[31:]
    assert [part.rows.tolist() for part in reading.left_out] == [[33]]
    assert str(reading.claims.dates[-1]) == "2020-01-12"


def test_an_open_quote_is_seen_wherever_a_piece_ends(small_pieces):
    for row in range(10, 20):
        lines = [f"{i}.5,{chr(34) if i == row else ''}fire" for i in range(40)]
        with pytest.raises(GPDError, match="never closed"):
            read_file("\n".join(["loss,cause", *lines, ""]).encode())


def test_the_quick_way_with_numbers_agrees_with_the_full_one(monkeypatch):
    rng = np.random.default_rng(0)
    pieces = ["1", "12", "345", "345", "0", ",", ",", ".", "-", "e", "NA", ""]
    odd = {"".join(rng.choice(pieces, rng.integers(1, 6))) for _ in range(150)}
    columns = [["0.25", "1,234,567.5", "7.5", cell] for cell in sorted(odd)]
    columns += [[cell.translate(str.maketrans(",.", ".,")) for cell in c] for c in columns[::3]]
    quick = [numbers.parse_numbers(cells(column)).values for column in columns]
    monkeypatch.setattr(numbers, "read_plain", lambda *_: None)
    np.testing.assert_array_equal(quick, [numbers.parse_numbers(cells(c)).values for c in columns])


def test_cells_that_repeat_never_pass_for_different():
    different = ["", "1", "01", "A-00000001", "B-00000001", "A-00000001-of-a-long-series", "é"]
    # A chunk of cells of one length is read in another way than a mixed one.
    assert not cells(["A-00000001", "B-00000001", "1", "B-00000001"]).surely_differ()
    assert cells(different).surely_differ()
    assert cells(["1-00000001", "2-00000001", "1-00000002"]).surely_differ()  # not by their ends
    for again in different:
        assert not cells([*different, again]).surely_differ()
        assert not cells([f" {again} ", *different]).surely_differ()


def test_every_plain_word_for_a_total_has_a_stem():
    words = "total subtotal summa somme soma endsumme insgesamt ergebnis razem celkem toplam"
    for word in [*words.split(), "i alt"]:
        data = f"id,loss\na,1.5\nb,7\n{word.upper()},8.5\nc,3\n".encode()
        assert read_file(data).claims.losses.tolist() == [1.5, 7, 3], word


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_quick_split_agrees_with_arrows_parser(monkeypatch, end):
    rng = np.random.default_rng(1)
    plain, odd = ["", "a", "1.5", " é ", '"q"', '""'], ['"', 'a"', '"a,b"', '"a""b"', ",", "\r"]
    quick = 0
    for _ in range(400):
        fields, lines = rng.integers(1, 4), rng.integers(1, 5)
        table = rng.choice([*plain * 8, *odd], (lines, fields))
        data = (end.join(map(",".join, table)) + rng.choice([end, end, "", "\r"])).encode()
        for span in pieces.cut_up(io.BytesIO(data)):
            piece, is_newline = pieces.survey(data, span)
            if (columns := split_regular(piece, is_newline, ",", fields)) is not None:
                full = delimited._parse(piece.text, mark=",", usual=fields, width=fields + 1)
                assert [c.to_pylist() for c in columns] == [c.to_pylist() for c in full.columns]
                quick += 1
    assert 100 < quick < 380


@pytest.mark.parametrize(
    "form", ["%Y", "%Y-%m-%d", "%Y-%m-%d 23:59:00", "%d.%m.%Y", "%m/%d/%Y", "^%m/^%d/%Y"]
)
def test_uniform_dates_are_those_that_pandas_wrote(form):
    days = pd.date_range("1901-01-01", "2099-12-31")
    days = pd.DatetimeIndex([*days[::-1], *[days[400]] * 10])
    texts = days.strftime(form).str.replace(r"\^0?", "", regex=True).tolist()  # ^ drops a zero
    column = Cells(pa.chunked_array([texts[:-10], texts[-10:]]))
    expected = days.to_numpy().astype("datetime64[Y]" if form == "%Y" else "datetime64[D]")
    found = parse_uniform(column, None, years=form == "%Y")
    assert np.array_equal(found.days, expected)
    full = parse_dates(column, years=form == "%Y")
    assert replace(found, days=None).__dict__ == replace(full, days=None).__dict__


@pytest.mark.parametrize(
    "odd",
    [
        *("", "29.02.2023", "00.01.2020", "01.13.2020", "01.01.1900", "01-01.2020", "0a.01.2020"),
        *(".1.2020", "1..2020", "111.1.2020", "1.111.2020", "1.1.20", "1. 1.2020", "1.1.20201"),
    ],
)
def test_one_odd_date_sends_the_column_the_full_way(odd):
    texts = ["13.01.2020", "13.1.2020"] * 15_000
    assert parse_uniform(cells(texts), None, years=False) is not None
    texts[100] = odd
    assert parse_uniform(cells(texts), None, years=False) is None


@pytest.mark.parametrize(
    ("usual", "late"), [("01/01/2020", "03/04/2020"), ("1/1/2020", "3/4/2020")]
)
def test_a_sample_of_new_years_days_does_not_settle_the_order(usual, late):
    texts = [usual] * 30_000
    texts[100] = late
    claims = read_file("\n".join(["date,loss", *(f"{x},1.5" for x in texts)]).encode()).claims
    assert [doubt.kind for doubt in claims.doubts] == ["date_order"]


def test_a_sample_that_leaves_the_order_open_does_not_settle_it():
    texts = ["01/02/2020"] * 30_000
    texts[100] = "01/13/2020"
    claims = read_file("\n".join(["date,loss", *(f"{x},1.5" for x in texts)]).encode()).claims
    assert str(claims.dates[0]) == "2020-01-02"


@pytest.mark.parametrize("extra", ["", "gaps", "total", "comment"])
@pytest.mark.parametrize("valuations", [1, 2])
def test_columns_parsed_ahead_are_those_of_the_rows_kept(valuations, extra):
    count = 110_000 // valuations
    days = np.datetime64("2001-01-01") + np.arange(count) % 5000
    losses = 100.25 + np.arange(count) * 7919 % 10_007
    listing = pd.DataFrame({"claim_no": np.arange(count), "loss_date": days, "incurred": losses})
    if extra == "gaps":
        listing.loc[::100, "incurred"] = np.nan
    table = pd.concat(
        listing.assign(incurred=listing["incurred"] - age, as_at=f"{2020 - age}-12-31")
        for age in range(valuations)
    )
    lines = table.to_csv(index=False).splitlines()
    if extra == "total":
        lines.append(f"Total,,{table['incurred'].sum()},")
    if extra == "comment":
        lines.insert(500, "# void,2001-01-01,5.5,2020-12-31")
    claims, kept = read_file("\n".join(lines).encode()).claims, listing["incurred"].notna()
    assert np.array_equal(claims.losses, losses[kept])
    assert np.array_equal(claims.dates, days[kept])
    assert not claims.doubts


def outcome(source):
    try:
        reading = read_file(source)
    except GPDError as error:
        return str(error)
    return reading.claims, reading.steps, vars(reading.layout) | {"preview": None}


@pytest.mark.parametrize(
    ("start", "late", "end", "is_streamed"),
    [
        (b"", b"fire", b"\n", True),
        (b"\xef\xbb\xbf", "é".encode(), b"", True),
        (b"Title\r\n\r\n", b'"a, b"', b"\nC99,2", True),
        (b"", b"spilt,over", b"\n\n", True),
        (b"", "é".encode("cp1252"), b"\n", False),
        (b"", b"pad\0\0", b"\n", False),
        (b"", b"fire", b"\n\x1a", False),
        (b"", b'"two\nlines"', b"\n", False),
        (b"", b'"never closed', b"\n", False),
        (b"sep=,\n", b"fire", b"\n", False),
        (b"PK\x03\x04", b"fire", b"\n", False),
    ],
)
def test_a_file_on_disk_is_read_as_its_bytes_are(
    small_pieces, monkeypatch, tmp_path, start, late, end, is_streamed
):
    monkeypatch.setattr(streaming, "_LONG", 0)
    monkeypatch.setattr(streaming, "_TOP", 400)
    lines = [b"C%d,%d.5,%s" % (i, i**3, late if i == 50 else b"hail") for i in range(60)]
    (path := tmp_path / "claims.csv").write_bytes(
        data := start + b"\n".join([b"claim,loss,cause", *lines]) + end
    )
    assert outcome(path) == outcome(data)
    findings = Findings()
    assert (streaming.stream_text(path, ReadOptions(), findings) is not None) == is_streamed
    assert is_streamed or findings.layout.separator is None


def test_the_check_for_utf8_agrees_with_python():
    edges = b"a\x80\x8f\x90\x9f\xa0\xbf\xc0\xc2\xe0\xed\xf0\xf4\xf5"
    for letter in np.random.default_rng(3).choice(list(edges), (3000, 4)).tolist():
        for data in (bytes(letter[:2]), bytes(letter[:3]) + b"plain text", bytes(letter)):
            assert encoding.is_plain_utf8(data) == ("\ufffd" not in data.decode(errors="replace"))


def test_threads_keep_the_order_and_raise_the_first_error():
    def nested(i):
        return sum(side_by_side(lambda j: i * j, range(4)))

    assert side_by_side(nested, range(50)) == [6 * i for i in range(50)]
    with pytest.raises(ValueError, match="'b'"):
        side_by_side(int, ["1", "b", "c", "4"])


@pytest.mark.parametrize("stem", ["", "CL-", "A-LONG-SERIES-"])
@pytest.mark.parametrize("collide", [False, True])
def test_codes_for_many_labels_are_those_of_pandas(monkeypatch, stem, collide):
    if collide:
        monkeypatch.setattr(fingerprints, "_mixed", lambda words: words[0] % np.uint64(1000))
    picked = np.random.default_rng(2).integers(0, 40_000, 120_000)
    texts = [f"{'é' * (i % 2)}{stem}{i * 31}" if i % 500 else "" for i in picked.tolist()]
    texts[5] = f" {texts[9]}"
    labels, codes = distinct(Cells(pa.chunked_array([texts[:3], [], texts[3:]], pa.string())))
    expected, names = pd.factorize(pd.Series(texts).str.strip())
    assert np.array_equal(codes, expected)
    assert labels.to_pylist() == names.tolist()
