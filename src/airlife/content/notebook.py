"""How the library's results show themselves in a notebook, through the report's own code."""

from html import escape
from typing import TYPE_CHECKING, Any

from airlife.content.blocks import Figure, Table

if TYPE_CHECKING:
    import matplotlib.figure


class Displayed:
    """Gives a result `plot()` and a table as its display. It supplies `_table` and `_figure`.

    Those two import the kind's `report` when called, which keeps the library quick to load.
    """

    def _table(self) -> Table:
        raise NotImplementedError

    def _figure(self) -> Figure:
        raise NotImplementedError

    def plot(self) -> "matplotlib.figure.Figure":
        """The report's picture of this result, as a Matplotlib figure."""
        import matplotlib

        with matplotlib.rc_context():  # the notebook's own style stays as it was
            return self._figure().canvas

    def __str__(self) -> str:
        table = self._table()
        return "\n".join([table.caption, *table.lines()])

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        table = self._table()
        rows = (
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, group in (("th", [table.header]), ("td", table.rows))
            for row in group
        )
        return f"<table><caption>{escape(table.caption)}</caption>{''.join(rows)}</table>"
