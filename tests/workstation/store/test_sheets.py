"""A sheet is known by its content, and what is no sheet is refused for what it is."""

import io
import os
import subprocess
import sys
import zipfile

import pytest

from protocol.desk.wishes import InputError
from workstation.store.sheets import MOST_BYTES, Columns, Heading, read_table

SILOS = Columns(lambda cell: Heading(cell) if cell in ("silo", "tons") else None, (("silo",), ("tons",)), most_rows=5)
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")


def archive(name, size=1):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr(name, b" " * size)
    return data.getvalue()


def test_rows_keep_their_numbers_and_a_misleading_name_does_no_harm(tmp_path):
    (path := tmp_path / "silos.xlsx").write_text("Stock\n\ntons;note;silo\n\n100;;Reitz\x1b\n")
    table = read_table(path, SILOS)
    assert [(row.number, table.cells(row)) for row in table.rows] == [(5, {"silo": "Reitz", "tons": "100"})]


@pytest.mark.parametrize(
    ("said", "data"),
    [
        ("old xls format", lambda: COMPOUND_FILE),
        ("protected by a password", lambda: COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le")),
        ("an ods file", lambda: archive("mimetype")),
        ("an xlsb file", lambda: archive("xl/workbook.bin")),
        ("damaged or cut off", lambda: archive("xl/workbook.xml")),
        ("damaged or cut off", lambda: archive("xl/workbook.xml")[:-30]),
        ("unpacks to more than 16 MiB", lambda: archive("xl/workbook.xml", 17 << 20)),
        ("a web page", lambda: b"<html><table>"),
        ("larger than 4 MiB", lambda: b" " * (MOST_BYTES + 1)),
        ("more than 5 rows", lambda: b"silo,tons\n" * 6),
    ],
)
def test_what_cannot_be_read_is_named_for_what_it_is(tmp_path, said, data):
    (path := tmp_path / "silos.csv").write_bytes(data())
    with pytest.raises(InputError, match=said):
        read_table(path, SILOS)


@pytest.mark.parametrize(("make", "said"), [(os.mkdir, "a folder"), (os.mkfifo, "a pipe"), (str, "No such file")])
def test_only_an_ordinary_file_is_opened(tmp_path, make, said):
    make(path := tmp_path / "silos.csv")
    with pytest.raises(InputError, match=said):
        read_table(path, SILOS)


def test_only_a_workbook_pays_for_importing_openpyxl():
    check = "import sys, workstation.store.allocations; sys.exit('openpyxl' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
