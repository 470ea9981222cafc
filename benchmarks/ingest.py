"""A million crack readings, from a file's bytes to the dataset's Parquet file."""

import io
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import openpyxl

from airlife.core.dataset import RawFile
from airlife.ingest.reader import read_dataset
from airlife.ingest.settings import DatasetSettings
from airlife.kinds import dataset_types
from airlife.storage import store
from benchmarks.harness import Measurement, peak_megabytes

ROWS = 1_000_000
READINGS = 1_000  # of each specimen


def long_file(rows: int) -> bytes:
    lines = (
        f"CT-{row // READINGS},{row % READINGS * 1500 + row // READINGS},{1 + row / 1e5:.5f}\n"
        for row in range(rows)
    )
    return ("Specimen,Cycles,Crack length [mm]\n" + "".join(lines)).encode()


def awkward_file(rows: int) -> bytes:
    """UTF-16, a title, semicolons, quotes, thousands points and decimal commas."""
    marks = str.maketrans(",.", ".,")
    lines = (
        f'"CT-{row // READINGS}";{row % READINGS * 1500:,};{1 + row / 1e5:.5f}\r\n'.translate(marks)
        for row in range(rows)
    )
    return ("Series 7\r\n\r\nSpecimen;Cycles;a\r\n;-;mm\r\n" + "".join(lines)).encode("utf-16")


def wide_file(rows: int) -> bytes:
    specimens = range(rows // READINGS)
    lines = [",".join(["Cycles", *(f"CT-{specimen} [mm]" for specimen in specimens)])]
    for reading in range(READINGS):
        lengths = (f"{1 + reading / 100 + specimen / 1e5:.5f}" for specimen in specimens)
        lines.append(",".join([str(reading * 1500), *lengths]))
    return "\n".join(lines).encode()


def workbook(rows: int) -> bytes:
    """Laid out as Excel does, with shared strings. Its XML is written as text, which is quicker."""
    texts = ["Specimen", "Cycles", "Crack length [mm]"]
    texts += [f"CT-{specimen}" for specimen in range(rows // READINGS)]
    header = "".join(f'<c r="{name}1" t="s"><v>{at}</v></c>' for at, name in enumerate("ABC"))
    lines = "".join(
        f'<row r="{row + 2}" spans="1:3"><c r="A{row + 2}" t="s"><v>{3 + row // READINGS}</v></c>'
        f'<c r="B{row + 2}"><v>{row % READINGS * 1500 + row // READINGS}</v></c>'
        f'<c r="C{row + 2}"><v>{1 + row / 1e5:.5f}</v></c></row>'
        for row in range(rows)
    )
    strings = "".join(f"<si><t>{text}</t></si>" for text in texts)
    parts = {
        "xl/sharedStrings.xml": f"<sst>{strings}</sst>".encode(),
        "xl/worksheets/sheet1.xml": f'<worksheet><dimension ref="A1:C{rows + 1}"/><sheetData>'
        f'<row r="1">{header}</row>{lines}</sheetData></worksheet>'.encode(),
    }
    empty, packed = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(empty)
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name, part in ({name: old.read(name) for name in old.namelist()} | parts).items():
            new.writestr(name, part, compresslevel=1)
    return packed.getvalue()


def specimen_file(specimen: int) -> bytes:
    lines = (
        f"{reading * 1500 + specimen},{1 + reading / 100 + specimen / 1e5:.5f}\n"
        for reading in range(READINGS)
    )
    return ("Cycles,Crack length [mm]\n" + "".join(lines)).encode()


def labelled_lives(rows: int) -> bytes:
    lines = (f"SP-{row * 7919 % rows},{10_001 + row * 31 % 899_981}\n" for row in range(rows))
    return ("Specimen,Cycles\n" + "".join(lines)).encode()


FORMS: dict[str, Callable[[int], list[bytes]]] = {
    "long file": lambda rows: [long_file(rows)],
    "awkward file": lambda rows: [awkward_file(rows)],
    "wide file": lambda rows: [wide_file(rows)],
    "xlsx workbook": lambda rows: [workbook(rows)],
    "1,000 files": lambda rows: list(map(specimen_file, range(rows // READINGS))),
}


def saved(folder: Path, contents: list[bytes]) -> Path:
    folder.mkdir()
    for index, content in enumerate(contents):
        (folder / f"CT-{index}").write_bytes(content)
    return folder


def ingest(folder: Path, rows: int, type_: str = "crack_growth") -> None:
    settings = DatasetSettings(type=type_, files="*")
    files = [RawFile(path.name, path.read_bytes()) for path in sorted(folder.iterdir())]
    dataset = read_dataset("cracks", settings, dataset_types()[settings.type], files)
    assert len(dataset) == rows
    store.write_table(folder.with_suffix(".parquet"), dataset.to_table())


def seconds_with_children(work: Callable[[], None]) -> float:
    """A workbook is opened in a process of its own, whose time counts too."""

    def once() -> float:
        start = sum(os.times()[:4])
        work()
        return sum(os.times()[:4]) - start

    return min(once(), once())


def measure() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as scratch:
        times = {}
        for form, write in FORMS.items():
            work = partial(ingest, saved(Path(scratch, form), write(ROWS)), ROWS)
            times[form] = seconds_with_children(work)
            what = f"Ingest a million crack readings, {form}"
            yield Measurement(what, times[form], "s", "at most", 5)
            detail = "without the process that opens the workbook" * ("workbook" in form)
            peak = peak_megabytes(work)
            yield Measurement(f"{what}: memory", peak, "MB", "at most", 1000, detail)

        folder = saved(Path(scratch, "lives"), [labelled_lives(ROWS)])
        seconds = seconds_with_children(partial(ingest, folder, ROWS, "lives"))
        yield Measurement("Ingest a million lives, each with its label", seconds, "s", "at most", 5)

        folder = saved(Path(scratch, "quarter"), [long_file(ROWS // 4)])
        quarter = seconds_with_children(partial(ingest, folder, ROWS // 4))
        yield Measurement(
            "Ingest: time a row at a million rows, over that at a quarter of a million",
            times["long file"] / (4 * quarter),
            "×",
            "at most",
            1.3,
            f"{times['long file']:.2f} s against {quarter:.2f} s",
        )
