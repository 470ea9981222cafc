"""Tables that print and store the same rows of values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, labelled, number
from airlife.core.numbers import Numbers
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.model.predictions import Spread
from airlife.fatigue.report.wording import (
    MEASURES,
    TITLES,
    quantile_label,
    stress_text,
)
from airlife.fatigue.stages import Outcome

Rows = Sequence[Sequence[Any]]
three_digits = partial(number, digits=3)
rounded_down = partial(down, digits=3)


@dataclass(frozen=True)
class Column:
    """Stored under `name`, and printed under `heading` if it has one."""

    name: str
    heading: str = ""
    show: Callable[[Any], str] = str
    unit: str = ""


MODEL = Column("model", "Model", TITLES.__getitem__)


def table_of(
    name: str, caption: str, columns: Sequence[Column], rows: Rows, **constants: Any
) -> Table:
    return printed(caption, columns, rows, numbers_in(name, columns, rows, **constants))


def numbers_in(name: str, columns: Sequence[Column], rows: Rows, **constants: Any) -> Numbers:
    """The `constants` are stored in every row."""
    values = {column.name: [row[index] for row in rows] for index, column in enumerate(columns)}
    return Numbers.of(name, {column.name: column.unit for column in columns}, **values, **constants)


def printed(caption: str, columns: Sequence[Column], rows: Rows, numbers: Numbers) -> Table:
    cells = [[c.show(v) for c, v in zip(columns, row, strict=True) if c.heading] for row in rows]
    return Table(caption, [column.heading for column in columns if column.heading], cells, numbers)


def stress_column(outcome: Outcome) -> Column:
    inputs = Inputs(outcome.study)
    return Column("stress", stress_label(inputs), stress_text, inputs.stress_unit)


def stress_label(inputs: Inputs) -> str:
    return labelled(MEASURES[inputs.data.measure("stress")], inputs.stress_unit)


def spread_columns(
    name: str, median: str, quantile: str, unit: str, show: Callable[[Any], str] = rounded_down
) -> tuple[Column, Column]:
    """The columns for a `pair_of`, under the headings `median` and `quantile`."""
    return (
        Column(f"{name}_median", median, show, unit),
        Column(f"{name}_quantile", quantile, show, unit),
    )


def pair_of(spread: Spread | None) -> tuple[float | None, float | None]:
    return (spread.median, spread.quantile) if spread else (None, None)


def levels_of(outcome: Outcome, bounded: bool = False) -> dict[str, float]:
    """The probability of a table's quantiles, and the confidence of its bounds if it has any."""
    levels = {"specimen_probability": outcome.decision.probability}
    if bounded and not Inputs(outcome.study).summarised:
        levels["confidence"] = outcome.settings.confidence
    return levels


def quantile_heading(outcome: Outcome) -> str:
    return quantile_label(outcome.decision.probability)


def decimals(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.2f}".replace("-", "−")
