"""Files of other programs. All the numbers are made up."""

import bz2
import datetime
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt

from tests.helpers.reading import holds

QUARTERS, X = "1991Q2 1991Q3 1991Q4", [10.59, np.nan, 1.234]
DAYS = [datetime.date(1991, month, 1) for month in (4, 7, 10)]


def xls():
    book, saved = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Read me").write(0, 0, "Made up")
    sheet = book.add_sheet("Data")
    for i, row in enumerate([["date", "x"], *zip(DAYS, [X[0], "#N/A", X[2]], strict=True)], 2):
        sheet.write(i, 1, row[0], xlwt.easyxf(num_format_str="YYYY-MM-DD"))
        sheet.write(i, 2, row[1])
    book.save(saved)
    return saved.getvalue()


def ods():
    def cell(kind, value):
        attribute = {"date": "date-value", "float": "value", "string": "string-value"}[kind]
        return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>'

    rows = [cell("string", "date") + cell("string", "x")]
    rows += [cell("date", day) + cell("float", x) * (x == x) for day, x in zip(DAYS, X, strict=True)]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "manifest")
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return saved.getvalue()


def stata(version=118, **options):
    frame = pd.DataFrame({"time": pd.to_datetime(DAYS), "x": np.float32(X)})
    frame.to_stata(saved := io.BytesIO(), write_index=False, version=version, **options)
    return saved.getvalue()


def test_workbooks_and_stata_files(read):
    for content in (
        xls(),
        ods(),
        stata(),
        stata(114, convert_dates={"time": "tq"}),
        stata(convert_dates={"time": "td"}),
    ):
        holds(read(content), QUARTERS, {"x": X})


def test_a_stata_file_in_an_archive_and_one_with_no_dates(read):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("readme.txt", "Made up\n2019 1.0\n2020 1.1")
        archive.writestr("data.dta", stata())
    holds(read(saved.getvalue()), QUARTERS, {"x": X})
    pd.DataFrame({"x": [np.nan, 1.5, 2.5]}).to_stata(saved := io.BytesIO(), write_index=False)
    holds(read(saved.getvalue(), start="1991Q2"), QUARTERS, {"x": [np.nan, 1.5, 2.5]})


def test_other_ways_to_pack_a_file(read):
    for pack in bz2.compress, lzma.compress:
        holds(read(pack(b"date,x\n1991Q2,10.59\n1991Q3,\n1991Q4,1.234")), QUARTERS, {"x": X})


@pytest.mark.parametrize("make", [xls, ods, stata, lambda: lzma.compress(b"year,x" * 99)])
def test_a_damaged_file_is_refused_in_words(read, make):
    content = make()
    for damaged in content[: len(content) // 3], content[:40] + bytes(len(content) - 40):
        with pytest.raises(ValueError, match=r"[Dd]ownload it again"):
            read(damaged)


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (gzip.compress(b"RDX3\nX\n\0\0\0\3", mtime=0), r'get\(load\("data"\)\[1\]\).*write\.csv'),
        (bz2.compress(b"RDX2\nX\n\0\0\0\2"), r'get\(load\("data"\)\[1\]\).*write\.csv'),
        (gzip.compress(b"X\n\0\0\0\3", mtime=0), r'readRDS\("data"\).*write\.csv'),
        (b'<?xml version="1.0"?>\n<gretldata frequency="4">', r'in gretl.*store "data\.csv"'),
    ],
)
def test_files_of_r_and_gretl_get_the_line_that_exports_them(read, content, line):
    with pytest.raises(ValueError, match=line):
        read(content)


def test_what_those_lines_write(read):
    holds(read('"","date","x" / "1",1991.25,10.59 / "2",1991.5,NA / "3",1991.75,1.234'), QUARTERS, {"x": X})
    holds(read("obs,x / 1991Q2,10.59 / 1991Q3,NA / 1991Q4,1.234"), QUARTERS, {"x": X})
