"""However a table was saved, it reads like the clean one."""

import gzip
import unicodedata
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.tables import delimited, table

HEADER = "time,door,forward,backward\n"
FIRST, SECOND = "2026-03-02T10:00Z,süd,4,1.5\n", "2026-03-02T10:05Z,front,1234,0\n"
CLEAN = HEADER + FIRST + SECOND
ROWS = [("süd", "2026-03-02 10:00", 4, 1.5), ("front", "2026-03-02 10:05", 1234, 0)]
SEMICOLONS = CLEAN.replace(",", ";")

SAVED = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "cp1252": CLEAN.encode("cp1252"),
    "split accents": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "no last line end": CLEAN.rstrip(),
    "capitals": CLEAN.upper(),
    "bars": CLEAN.replace(",", "|"),
    "decimal comma": SEMICOLONS.replace("1.5", "1,5").replace("1234", "1.234"),
    "quoted decimal comma": CLEAN.replace("1.5", '"1,5"'),
    "thousands commas": CLEAN.replace("1234", '"1,234"'),
    "thousands spaces": SEMICOLONS.replace("1234", "1\u202f234"),
    "thousands apostrophes": SEMICOLONS.replace("1234", "1'234"),
    "exponent": CLEAN.replace("1234", "1.234E3"),
    "wide digits": CLEAN.replace(",4,", ",\uff14,"),
    "spaces": CLEAN.replace(",", " , "),
    "spaces before quotes": CLEAN.replace(",süd", ', "süd"'),
    "in and out": CLEAN.replace("forward,backward", "People In,OUT"),
    "other order": HEADER + SECOND + FIRST,
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "Door counts, by time, 2026\n\n" + CLEAN,
    "title with a quote": 'Counts at the 36" gates\n' + CLEAN,
    "export details": "Date:,2026-03-01\nTime,5 min\n,,,\n" + CLEAN,
    "group names": ",,People,\n" + CLEAN,
    "units": HEADER + ",,people,people\n" + FIRST + SECOND,
    "blank rows": HEADER + "\n" + FIRST + "  \n,,,\n" + SECOND + "\n\n",
    "remarks": "# from 2026\n" + HEADER + FIRST + "# serviced 2026-03-02\n" + SECOND,
    "totals": CLEAN + "Total,,1238,1.5\n",
    "two files in one": HEADER + FIRST + HEADER + SECOND,
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "remark over two lines": HEADER[:-1] + ",note\n" + FIRST[:-1] + ',"a\nb"\n' + SECOND,
    "quote inside a cell": HEADER[:-1] + ",note\n" + FIRST[:-1] + ',36" gate\n' + SECOND,
    "unknown time heading": CLEAN.replace("time", "Tidspunkt"),
    "no time heading": CLEAN.replace("time", ""),
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("cells_per_chunk", [5, 1000])
@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_reads_like_the_clean_file(counts, content, cells_per_chunk, monkeypatch):
    monkeypatch.setattr(delimited, "CELLS_PER_CHUNK", cells_per_chunk)
    monkeypatch.setattr(table, "_ROWS_PER_BATCH", 1)
    assert counts.flows(content) == ROWS


def test_a_stated_separator(counts):
    assert counts.flows(CLEAN.replace(",", "   "), separator=" ") == ROWS


def test_every_table_of_a_zip_is_read(counts):
    with zipfile.ZipFile(counts.path, "w") as archive:
        archive.writestr("a.csv", HEADER + FIRST)
        archive.writestr("more/b.CSV", (HEADER + SECOND).replace(",", ";"))
        archive.writestr("readme.txt", "Counts, as exported on 2026-03-03\n")
        archive.writestr("logo.png", b"\x89PNG")
    assert counts.flows() == ROWS
    assert "readme.txt" in counts.notes
    assert "logo.png" in counts.notes


def save_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def test_a_workbook_with_typed_cells_and_a_cover(counts):
    save_workbook(
        counts.path,
        cover=[["Footfall"], ["Printed", "yesterday"]],
        first=[
            [],
            [None, "Footfall"],
            [None, "Date", "Time", "Door", "In", "Out"],
            [None, date(2026, 3, 2), time(11), "süd", 4, 1.5, None, "checked"],
        ],
        second=[
            HEADER.strip().split(","),
            [datetime.fromisoformat("2026-03-02 11:05"), "front", 1234, 0],
        ],
    )
    assert counts.flows() == ROWS
    assert counts.flows(sheet="Second") == ROWS[1:]
    with pytest.raises(InvalidInputError, match="no sheet 'third', only 'cover', 'first'"):
        counts.flows(sheet="third")


def test_a_fault_in_a_workbook_names_its_sheet_and_row(counts):
    rows = [[], ["time", "door", "in"], ["2026-03-02 10:00", "front", -4]]
    save_workbook(counts.path, cover=[], march=rows)
    with pytest.raises(InvalidInputError, match="sheet 'march' line 3: in '-4' is negative"):
        counts.flows()


def test_a_stray_cell_far_out_in_a_sheet_is_refused(counts):
    workbook = openpyxl.Workbook()
    workbook.active["A1"], workbook.active["XFD1048576"] = "time", 1
    workbook.save(counts.path)
    with pytest.raises(LimitExceededError, match="1,048,576 rows by 16,384 columns"):
        counts.flows()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("just some words\n", "no table with a column of times"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "no table|not .* text"),
        (b"\xd0\xcf\x11\xe0 old Excel", "save it as .xlsx"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged or cut short"),
        (FIRST + SECOND, "give --no-header"),
        (HEADER + FIRST.replace("1.5", "1,5") + SECOND, "line 2: more cells"),
        (HEADER + FIRST + SECOND[:-5], "line 3: fewer cells"),
        (HEADER[:-1] + ",note\n" + FIRST[:-1] + ',"so\n' + SECOND, "line 2 has a quote that"),
        (HEADER + FIRST + SECOND.replace(",0", ',"0'), "line 3 has a quote that"),
        (SEMICOLONS.replace("1.5", "1.500"), "line 2: '1.500' is 1.5 or 1500.*--decimal"),
        (HEADER + SECOND.replace("1234", '"1,234"'), "'1,234' is 1234 or 1.234.*--decimal"),
        (CLEAN.replace("backward", "forward"), "columns 3 .* and 4 .* both fit"),
    ],
)
def test_refused_with_the_cause(counts, content, message):
    with pytest.raises(InvalidInputError, match=message):
        counts.flows(content)


def test_the_decimal_mark_may_be_stated(counts):
    text = (HEADER + SECOND).replace(",", ";").replace("1234", "1.234")
    assert counts.flows(text, decimal="comma")[0][2] == 1234
    assert counts.flows(text, decimal="point")[0][2] == 1.234


def test_three_decimals_in_our_own_format_need_no_flag(counts):
    assert counts.flows(HEADER + SECOND.replace("1234", "1.444"))[0][2] == 1.444


def test_a_header_alone_holds_no_reports(counts):
    assert counts.flows(HEADER) == []


def test_lines_are_counted_across_titles_blanks_and_quoted_line_ends(counts):
    text = "Title\n\n" + HEADER[:-1] + ",note\n" + FIRST[:-1] + ',"a\nb"\n\n' + SECOND
    with pytest.raises(InvalidInputError, match="line 7: forward 'x'"):
        counts.flows(text.replace("1234", "x"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        pytest.param(CLEAN + "x" * 2**21, "line 4 is over the limit", id="long line"),
        pytest.param("time" + ",a" * 20_000, "16,384 columns", id="columns"),
    ],
)
def test_limits(counts, content, message):
    with pytest.raises(LimitExceededError, match=message):
        counts.flows(content)


@pytest.mark.parametrize(("module", "limit"), [(delimited, "MAX_ROWS"), (table, "MAX_CELLS")])
def test_limits_of_length(counts, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(LimitExceededError, match="over the limit of 2"):
        counts.flows(CLEAN)
