"""What results have in common: a summary, tables of columns, and a way to show themselves."""

import csv
import html
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._commands import Reply

# These columns are text even where they are empty, or look like numbers.
_TEXT = {"controller", "detail", "epoch", "kind", "monitor", "outcome", "reason"}
_ROWS_SHOWN = 10


class Table(dict[str, NDArray[Any]]):
    """Columns by name, as NumPy arrays of one length. A missing number is NaN.

    `pandas.DataFrame(table)` takes it as it is.
    """

    def _repr_html_(self) -> str:
        count = len(next(iter(self.values()), ()))
        rows = [list(self)]
        rows += [[str(column[at]) for column in self.values()] for at in range(min(count, _ROWS_SHOWN))]
        cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table><p>{count} rows</p>"


def _column(name: str, cells: Sequence[str]) -> NDArray[Any]:
    if name not in _TEXT:
        try:
            return np.array(
                [float(cell or "nan") for cell in cells], np.int64 if name == "run" else np.float64
            )
        except ValueError:
            pass
    # The file guards text that a spreadsheet would take for a formula.
    texts = (
        cell[1:] if cell[:1] == "'" and cell[1:].lstrip()[:1] in tuple("=+-@") else cell for cell in cells
    )
    return np.array(list(texts), dtype=np.str_)


def read_table(path: Path) -> Table:
    """Numbers are written with every bit, so they are read back exactly. A file that is not there is empty."""
    if not path.exists():
        return Table()
    with path.open(encoding="utf-8", newline="") as file:
        columns = zip(*csv.reader(file), strict=True)
        return Table({column[0]: _column(column[0], column[1:]) for column in columns})


class Result:
    """The result of a command. It prints as the command does, and shows its report in a notebook."""

    summary: dict[str, Any]
    """What the command prints under `--json`."""
    report: str | None
    """The HTML of its report, if it has one."""

    def __init__(self, reply: Reply, folder: Path | None = None) -> None:
        self.summary, self._text, self.report = reply.summary, reply.text, None
        if folder is not None:
            self.report = (folder / "report.html").read_text(encoding="utf-8")
            self._text = self._text.rpartition("\nReport: ")[0]

    @property
    def warnings(self) -> list[dict[str, str]]:
        """The reasons to doubt it, each with a `kind` and a `detail`."""
        return list(self.summary.get("warnings", []))

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        if self.report is None:
            return f"<pre>{html.escape(repr(self))}</pre>"
        # A frame keeps the report's styles and the notebook's apart.
        frame = 'sandbox="allow-scripts" title="Report" style="width:100%;height:42em;border:0"'
        return f'<iframe {frame} srcdoc="{html.escape(self.report)}"></iframe>'
