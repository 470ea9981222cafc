"""A workbook is read as its owner sees it."""

import datetime
import uuid

import openpyxl
import pyarrow as pa
import pytest
import xlwt
from odf import number, opendocument, style, table, text
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.ingest.reading import parquet, questions_of, read, refusal, saved, values, xls


def styled_xlsx(rows, formats=None, struck=(), merged=()):
    """The table starts at B2. Cells are given by their row and position in it."""
    book = openpyxl.Workbook()
    for row, cells in enumerate(rows):
        for at, value in enumerate(cells):
            cell = book.active.cell(row + 2, at + 2, value)
            cell.number_format = (formats or {}).get((row, at), cell.number_format)
            cell.font = Font(strike=(row, at) in struck)
    for first, last, at in merged:
        book.active.merge_cells(None, first + 2, at + 2, last + 2, at + 2)
    return saved(book)


def styled_xls(rows, formats=None, struck=(), merged=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Données", cell_overwrite_ok=True)
    for first, last, at in merged:
        sheet.merge(first + 1, last + 1, at + 1, at + 1)
    for row, cells in enumerate(rows):
        for at, value in enumerate(cells):
            font = f"font: struck_out {(row, at) in struck}"
            look = xlwt.easyxf(font, (formats or {}).get((row, at), "General"))
            sheet.write(row + 1, at + 1, value, look)
    return saved(book)


each_format = pytest.mark.parametrize("write", [styled_xlsx, styled_xls])


@each_format
def test_a_merged_cell_holds_for_each_row_but_not_for_a_row_of_units(write):
    rows = [["Lab", "Cycles", "Failed"], [None, None, None], ["A", 11, "Failed"], [None, 12, None]]
    rows += [["B", 13, None], [None, 14, "Runout"]]
    book = write(rows, merged=[(0, 1, 1), (2, 3, 0), (4, 5, 0), (2, 4, 2)])
    assert read("lives", book)["runout"].tolist() == [False, False, False, True]
    assert read("lives", book, select={"Lab": "A"})["life"].tolist() == [11, 12]
    assert read("lives", book, exclude={"Lab": "A"})["life"].tolist() == [13, 14]


@each_format
@pytest.mark.parametrize(
    ("header", "code", "lives", "runouts", "is_asked"),
    [
        ("Cycles", "#,##0", [12530, 5124300], [0, 0], False),
        ("Cycles", "#,##0_);[Red](#,##0)", [12530, 5124300], [0, 0], False),
        ("Cycles", '0.0,"k"', [12530, 5124300], [0, 0], False),
        ("Cycles", '[>=5000000]">"0;0', [12530, 5124300], [0, 1], False),
        ("Cycles", '[<20000]0;0"+"', [12530, 5124300], [0, 1], False),
        ("Life", '0 "kc"', [12530e3, 5124300e3], [0, 0], False),
        ("Thousands of cycles", "0.0,", [12530, 5124300], [0, 0], False),
        ("Cycles", "0.0,", [12.53, 5124.3], [0, 0], True),
        ("kc", '0.0,"k"', [12530e3, 5124300e3], [0, 0], True),
    ],
)
def test_a_number_format_is_applied(write, header, code, lives, runouts, is_asked):
    dataset = read("lives", write([[header], [12530], [5124300]], {(1, 0): code, (2, 0): code}))
    assert (dataset["life"].tolist(), dataset["runout"].tolist()) == (lives, runouts)
    assert list(questions_of(dataset)) == ["cell_format"] * is_asked


@each_format
def test_a_percentage_is_a_stress_level_or_a_fraction(write):
    rows = [["Stress level", "R", "N"], [0.8, 0.1, 1234]]
    dataset = read("fatigue", write(rows, {(1, 0): "0%", (1, 1): "0.0%"}))
    assert (dataset["stress"], dataset.unit("stress"), dataset["stress_ratio"]) == (80, "%", 0.1)


@each_format
def test_a_struck_value_is_asked_about_but_not_a_struck_remark(write):
    rows = [["Cycles", "Operator"], [1234, "AB"], [12, "CD"], [2345, "EF"]]
    assert "Row 4 is" in questions_of(read("lives", write(rows, struck=[(2, 0)])))["doubtful_row"]
    assert not questions_of(read("lives", write(rows, struck=[(2, 1)])))


def test_a_raised_exponent_is_read_in_xlsx_and_asked_about_in_xls():
    raised = CellRichText("2.5×10", TextBlock(InlineFont(vertAlign="superscript"), "6"))
    assert read("lives", styled_xlsx([["N"], [raised]]))["life"] == 2.5e6
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "N")
    sheet.write_rich_text(1, 0, ["10", ("7", xlwt.easyfont("escapement superscript"))])
    assert "raised exponent" in questions_of(read("lives", saved(book)))["cell_format"]


def test_an_ods_workbook_is_read_as_shown():
    book = opendocument.OpenDocumentSpreadsheet()
    bound = number.NumberStyle(name="N1")
    bound.addElement(number.Text(text=">"))
    bound.addElement(number.Number())
    struck = style.Style(name="struck", family="table-cell")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    raised = style.Style(name="T1", family="text")
    raised.addElement(style.TextProperties(textposition="super 58%"))
    for each in (bound, style.Style(name="bound", family="table-cell", datastylename="N1")):
        book.automaticstyles.addElement(each)
    book.automaticstyles.addElement(struck)
    book.automaticstyles.addElement(raised)

    def written(words, power=""):
        cell, paragraph = table.TableCell(valuetype="string"), text.P(text=words)
        paragraph.addElement(text.Span(stylename="T1", text=power))
        cell.addElement(paragraph)
        return cell

    def stored(value, **keys):
        return table.TableCell(**{"valuetype": "float", "value": value} | keys)

    sheet = table.Table(name="Data")
    for cells in (
        [written("S"), written("N")],
        [
            stored(0.8, valuetype="percentage", numberrowsspanned=2),
            stored(1234, stylename="struck"),
        ],
        [table.CoveredTableCell(), written("2×10", "5")],
        [stored(0.5, valuetype="percentage"), stored(5124300, stylename="bound")],
    ):
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    dataset = read("fatigue", saved(book))
    assert values(dataset) == {
        "stress": [80, 80, 50],
        "life": [1234, 2e5, 5124300],
        "runout": [False, False, True],
    }
    assert "Row 2 is" in questions_of(dataset)["doubtful_row"]


def test_an_uncalculated_formula_in_one_column_of_an_xls_workbook_is_named():
    book = xls(Data=[["life"], [11], [xlwt.Formula("A2*2")], [13], [xlwt.Formula("A4*2")]])
    message = refusal("lives", book)
    assert "row 3: life is '#UNCALCULATED!'" in message
    assert "row 5" in message


def test_durations_are_hours():
    durations = [datetime.timedelta(hours=6120), datetime.timedelta(hours=9, minutes=30)]
    book = styled_xlsx([["Life"], *([each] for each in durations)])
    columns = {
        "life": pa.array(durations, pa.duration("ms")),
        "id": pa.array([uuid.UUID(int=n).bytes for n in (1, 2**127)], pa.uuid()),
    }
    for content in (book, parquet(columns)):
        dataset = read("lives", content)
        assert (dataset["life"].tolist(), dataset.unit("life")) == ([6120, 9.5], "hours")
