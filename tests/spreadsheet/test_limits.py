"""Just past each limit, `windcore price` answers quickly and within 200 MB more than it starts with."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.support.books import parts_of, patch, write_book
from windcore.readers.sources import xlsx_guard
from xl_addin.spreadsheet import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory with setrlimit")

SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
CAPPED = """
import contextlib, io, json, pathlib, resource, sys
import xl_addin.headless
from xl_addin.cli import main
from xl_addin.functions import all_functions

all_functions()
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 200_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
answers = {}
for path in map(pathlib.Path, sys.argv[1:]):
    with contextlib.redirect_stdout(io.StringIO()) as said, contextlib.redirect_stderr(said):
        status = main(["price", str(path), "--recalculate", "-o", str(path.with_name("out.xlsx"))])
    answers[path.stem] = status, " ".join(said.getvalue().split())
print(json.dumps(answers))
"""


def rewritten(path, part, piece=b"", count=0, declared=None, more_parts=0):
    """A small workbook with `piece` repeated in a part, or with the size that its zip declares for it changed."""
    parts = parts_of(write_book(path, {"A1": 1}))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, content in parts.items():
            with package.open(name, "w") as stream:
                head, mark, tail = content.partition(b"<row ")
                stream.writelines([head, *[piece] * (count if name == part else 0), mark, tail])
        if declared:
            package.getinfo(part).file_size = declared
        for number in range(more_parts):
            package.writestr(f"{number}.bin", b"", zipfile.ZIP_STORED)


def rows_of(cell, count):
    return lambda path: rewritten(path, SHEET, b"<row>" + cell * 10_000 + b"</row>", count // 10_000 + 1)


def formula(text, names=None):
    return lambda path: write_book(path, {"A1": text, "B2": [1, 2]}, names)


def long_file(path):
    os.truncate(write_book(path, {"A1": 1}), xlsx_guard.MAX_FILE_BYTES + 1)


def entities(path):
    nested = "".join(f"<!ENTITY e{level + 1} '{f'&e{level};' * 10}'>" for level in range(10))
    patch(write_book(path, {"A1": 1}), SHEET, "(?=<worksheet)", f"<!DOCTYPE w [<!ENTITY e0 'x'>{nested}]>")
    patch(path, SHEET, "<v>1</v>", "<v>&e10;</v>")


REFUSED = {
    "file": (long_file, "bytes in file.xlsx: 500,000,001"),
    "unzipped": (
        lambda path: rewritten(path, SHEET, declared=xlsx_guard.MAX_UNZIPPED_BYTES),
        "once unzipped",
    ),
    "parts": (lambda path: rewritten(path, SHEET, more_parts=xlsx_guard.MAX_PARTS), "parts in parts.xlsx"),
    "entities": (entities, "XML entities"),
    "sheets": (lambda path: rewritten(path, SHEET, declared=limits.MAX_SHEET_BYTES + 1), "bytes of sheets"),
    "styles": (lambda path: rewritten(path, STYLES, b" " * 10**6, limits.MAX_PART_BYTES // 10**6), STYLES),
    "cells": (rows_of(b"<c/>", limits.MAX_CELLS), "cells in cells.xlsx"),
    "formulas": (rows_of(b"<c><f>1</f></c>", limits.MAX_FORMULAS), "formulas in formulas.xlsx"),
    "tags": (rows_of(b"<a/>", limits.MAX_SPARE_TAGS), "XML tags"),
    "results": (lambda path: patch(formula("#=1")(path), SHEET, 'ref="A1">', 'ref="A1:Z999999">'), "fill"),
}
FORK = "=_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n<1,1,fork(_xlpm.n-1)+fork(_xlpm.n-1)))"
IN_ERROR = {
    "range": (formula("=PUT_PREMIUM(B2:Z1000000)"), "cells in Main!B2:Z1000000"),
    "array": (formula("#=SUM(ROW(B1:B99999)*COLUMN(B:ZZ))"), "cells in an array"),
    "sequence": (formula("#=_xlfn.SEQUENCE(1000000,9)"), "cells in a SEQUENCE"),
    "periods": (formula("=CUMIPMT(0.1,1E12,1,1,1E12,0)"), "periods in CUMIPMT"),
    "characters": (formula("=" + "1+" * limits.MAX_FORMULA_CHARACTERS + "1"), "32,767 characters"),
    "nesting": (formula("=" + "(" * 9000 + "1" + ")" * 9000), "100 levels"),
    "lambda": (formula("=fork(20)", {"fork": FORK}), "calls of a LAMBDA"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (write, _) in (REFUSED | IN_ERROR).items():
        write(folder / f"{name}.xlsx")
    run = subprocess.run([sys.executable, "-c", CAPPED, *folder.iterdir()], capture_output=True, text=True)
    (folder / "file.xlsx").unlink()
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.mark.parametrize("name", REFUSED | IN_ERROR)
def test_the_limit_is_named_under_a_memory_cap(answers, name):
    status, said = answers[name]
    assert (REFUSED | IN_ERROR)[name][1] in said and ("past the limit" in said or name == "entities")
    assert status == (2 if name in REFUSED else 1)
