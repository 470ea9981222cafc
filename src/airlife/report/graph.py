"""The way from files to decisions, drawn as SVG."""

import textwrap
from graphlib import TopologicalSorter
from html import escape
from pathlib import Path

from airlife.content.blocks import Figure, printable
from airlife.report.gather import Results
from airlife.storage.manifest import narrowed

_WIDTH, _GAP, _HEIGHT, _ROW = 460, 22, 46, 56  # points
_POINTS_A_LETTER = 4.3
_MOST_ROWS, _MOST_COLUMNS = 11, 5
_Box = tuple[str, str]  # the manifest's part, and the name in it


def draw_graph(results: Results, study: str) -> Figure | None:
    """All that leads to a study. None where there is nothing to join, or too much for a page."""
    entries = narrowed(results.manifest, study)["studies"]
    sources = {
        ("studies", name): [
            *(("datasets", dataset) for dataset in entries[name].get("datasets", ())),
            *(("studies", link) for link in entries[name].get("links", ())),
        ]
        for name in entries
    }
    places: dict[_Box, int] = {}  # the column of each
    for box in TopologicalSorter(sources).static_order():
        after = [places[source] for source in sources.get(box, ())]
        places[box] = 0 if box[0] == "datasets" else 1 + max(after, default=0)
    columns = max(places.values()) + 1
    if len(places) < 2 or columns > _MOST_COLUMNS:
        return None
    rows = _rows(sources, places)
    if max(rows.values()) >= _MOST_ROWS:
        return None
    width = (_WIDTH - _GAP * (columns - 1) - 2) / columns
    corners = {box: (1 + places[box] * (width + _GAP), 1 + rows[box] * _ROW) for box in places}
    shapes = [
        _arrow(corners[source], corners[box], width) for box in sources for source in sources[box]
    ]
    shapes += [_box(_lines(results, box, width), corners[box], width, box) for box in places]
    height = max(rows.values()) * _ROW + _HEIGHT + 2
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}pt" height="{height}pt" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="DejaVu Sans, Verdana, sans-serif" '
        f'font-size="7">{"".join(shapes)}</svg>'
    )
    return Figure(
        "graph", f"From the files, on the left, to the decision of {study}", printable(svg)
    )


def _rows(sources: dict[_Box, list[_Box]], places: dict[_Box, int]) -> dict[_Box, int]:
    """A box takes a row that no line crosses on its way from an earlier column."""
    last_use = dict(places)
    for box, own in sources.items():
        last_use |= {source: max(last_use[source], places[box] - 1) for source in own}
    taken: set[tuple[int, int]] = set()
    rows = {}
    for box in sorted(places, key=places.__getitem__):
        span = range(places[box], last_use[box] + 1)
        free = (row for row in range(len(places)) if taken.isdisjoint((c, row) for c in span))
        rows[box] = next(free)
        taken |= {(column, rows[box]) for column in span}
    return rows


def _lines(results: Results, box: _Box, width: float) -> list[str]:
    part, name = box
    if part == "datasets":
        text = ", ".join(Path(file).name for file in results.manifest[part][name].get("inputs", ()))
    elif study := results.studies.get(name):
        text = study.section.decision or study.section.answer
    else:
        text = "No answer"
    letters = int((width - 8) / _POINTS_A_LETTER)
    title = name if len(name) <= letters - 2 else f"{name[: letters - 3]}…"
    return [title, *textwrap.wrap(text, letters, max_lines=3, placeholder="…")]


def _box(lines: list[str], corner: tuple[float, int], width: float, box: _Box) -> str:
    x, y = corner
    fill, stroke = ("#f6f6f6", "#8a9199") if box[0] == "datasets" else ("#f2f6fa", "#14508c")
    texts = (
        f'<text x="{x + 4:.1f}" y="{y + 11 + 10 * index}" '
        f'font-weight="{"normal" if index else "bold"}">{escape(line)}</text>'
        for index, line in enumerate(lines)
    )
    return (
        f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{_HEIGHT}" rx="3" fill="{fill}" '
        f'stroke="{stroke}" stroke-width="0.8"/>{"".join(texts)}'
    )


def _arrow(start: tuple[float, int], end: tuple[float, int], width: float) -> str:
    """Level as far as the gap before its target."""
    x, y, first = end[0], end[1] + _HEIGHT / 2, start[1] + _HEIGHT / 2
    bend = f"C{x - _GAP / 2:.1f} {first} {x - _GAP * 0.7:.1f} {y} {x - 4:.1f} {y}"
    return (
        f'<path d="M{start[0] + width:.1f} {first}H{x - _GAP:.1f}{bend}" fill="none" '
        f'stroke="#57606a" stroke-width="0.8"/><path d="M{x:.1f} {y}l-5 -2.2v4.4z" fill="#57606a"/>'
    )
