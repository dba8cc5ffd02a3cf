"""Which format a file is in, and so which reader takes it."""

from __future__ import annotations

from lsgeo.io import documents, layout, rows, tsplib
from lsgeo.io.table import Options, points_from
from lsgeo.io.text import MAX_ROWS, decode
from lsgeo.points import Points


def points_in(
    data: bytes, options: Options, encoding: str | None, sheet: str | None, skip: int
) -> Points:
    """Tell the format from the contents, and hand them to its reader."""
    if data.startswith(b"PK\x03\x04"):
        cells = [row for row in rows.from_workbook(data, sheet) if row.line > skip]
        return points_from(layout.table_of(cells, None, options.columns or []), options)
    if sheet is not None:
        raise ValueError("sheet= is for workbooks, and this is not one")
    lines = decode(data, encoding).split("\n", min(skip, MAX_ROWS))
    text = "\n" * (len(lines) - 1) + lines[-1] * (len(lines) > skip)  # lines keep their numbers
    if documents.JSON.match(text):
        table = documents.from_json(text)
    elif documents.XML.match(text):
        table = documents.from_xml(text)
    elif (stp := tsplib.STP_SIGNATURE.search(text)) or tsplib.SIGNATURE.search(text):
        fixed = options.columns, options.labels, options.weights if stp else None
        if options.geographic or any(option is not None for option in fixed):
            kind = "SteinLib" if stp else "TSPLIB"
            raise ValueError(f"a {kind} file has no columns to choose from or to project")
        if stp:
            return tsplib.steinlib(text, options.decimal)
        return tsplib.instance(text, options.decimal, options.weights)
    else:
        table = layout.table_of(*rows.from_text(text), options.columns or [])
    return points_from(table, options)
