"""Input past a limit is refused with a message, in a process whose memory is capped."""

import io
import os
import subprocess
import sys
import zipfile

import openpyxl
import pyarrow as pa
import pytest

from airlife.config import document
from airlife.ingest import limits
from tests.ingest.reading import ods, parquet, read, refusal, saved, xlsx
from tests.support import write_config

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's memory limits")

CAP = 2**30
PREVIEW = f"""
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, ({CAP}, {CAP}))
from airlife.cli import main
sys.exit(main(["preview"]))
"""
STUDIES = {"s": {"kind": "safe_life", "data": "d0"}}


def capped_preview(folder):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
    command = [sys.executable, "-c", PREVIEW]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode in (1, 2)
    assert "Traceback" not in run.stderr
    return run.stderr


def rewritten(book, part, change):
    sink = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as stream:
                stream.writelines(change(old.read(name)) if name == part else [old.read(name)])
    return sink.getvalue()


def stray_cell(address):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"], book.active[address] = "life", 11, "x"
    return saved(book)


def oversized_files():
    megabytes = limits.MAX_UNPACKED_BYTES // 2**20
    small = [["life"], [11]]
    padded = rewritten(
        xlsx(Data=small), "xl/worksheets/sheet1.xml", lambda xml: [xml, *[b" " * 2**20] * megabytes]
    )
    repeats = b'<table:table-row table:number-rows-repeated="900000000">'
    repeats += b'<table:table-cell table:number-columns-repeated="16000"'
    first = b"<table:table-row><table:table-cell"
    repeated = rewritten(ods(Data=small), "content.xml", lambda xml: [xml.replace(first, repeats)])
    long_text = pa.DictionaryArray.from_arrays([0] * 100_000, ["x" * 100_000])
    return [
        (b"life\n" + b"1\n" * (limits.MAX_ROWS + 1), "more than 5,000,000 rows"),
        (b"life" + b",1" * limits.MAX_LINE_CHARACTERS, "a line is over"),
        (b"life" + b",a" * limits.MAX_COLUMNS + b"\n1,a,a", "more than 16,384 columns"),
        (b"life" + b",a" * 10_000 + b"\n1" * 10_000, "more than 30,000,000 cells"),
        (b'life\n"' + b"x\n" * 100_000, "not closed"),
        (padded, "unpacks to more than 512 MB"),
        (stray_cell("XFD1048576"), "stray cell"),
        (repeated, "far too large"),
        (parquet({"life": pa.nulls(limits.MAX_ROWS + 1, pa.float64())}), "5,000,000 rows"),
        (parquet({"life": long_text}), "unpacks to more than 512 MB"),
    ]


def test_data_past_each_limit(tmp_path):
    cases = oversized_files()
    for index, (content, _) in enumerate(cases):
        (tmp_path / f"{index}.dat").write_bytes(content)
    with (tmp_path / f"{len(cases)}.dat").open("wb") as sparse:
        sparse.truncate(4 * CAP)
    causes = [cause for _, cause in cases] + ["is over 256 MB"]
    datasets = {f"d{n}": {"type": "lives", "files": f"{n}.dat"} for n in range(len(causes))}
    write_config(tmp_path, {"datasets": datasets, "studies": STUDIES})
    lines = capped_preview(tmp_path).splitlines()
    for index, cause in enumerate(causes):
        assert cause in next(line for line in lines if f" {index}.dat" in line.replace("'", ""))


def doubling(levels, form):
    return "a0: &a0 {k: v}\n" + "".join(
        f"a{n}: &a{n} {form.replace('*', f'*a{n - 1}')}\n" for n in range(1, levels)
    )


CONFIGS = {
    "aliases": (lambda: doubling(25, "[*, *, *, *]"), "expands to over"),
    "merges": (lambda: doubling(12, "{<<: [*, *, *, *, *, *]}"), "expands to over"),
    "repeated text": (lambda: f"a: &a {'x' * 10**6}\nb: [{'*a,' * 10**4}]", "expands to over"),
    "an alias to itself": (lambda: "a: &a [*a]", "expands to over"),
    "many values": (lambda: f"a: [{'1,' * 3_000_000}]", "expands to over"),
    "just within": (lambda: f"a: [{'1,' * (document.MAX_VALUES - 5)}]", "unknown key 'a'"),
    "brackets": (lambda: "a: " + "[" * 100_000, "nest"),
    "a chain of aliases": (lambda: doubling(500, "[*]"), "nested over"),
    "size": (lambda: "#" * (document.MAX_BYTES + 1), "larger than"),
}


@pytest.mark.parametrize("case", CONFIGS)
def test_a_config_past_each_limit(tmp_path, case):
    text, cause = CONFIGS[case]
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(text())
    assert cause in capped_preview(tmp_path)


@pytest.mark.parametrize("row", ["{}", '"{}"'])
def test_the_header_does_not_count_against_the_limit_on_rows(monkeypatch, row):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    lines = ["life", *map(row.format, (1210, 1570, 980, 2240))]
    assert len(read("lives", "\n".join(lines[:4]) + "\n")) == 3
    assert "more than 3 rows" in refusal("lives", "\n".join(lines) + "\n")
