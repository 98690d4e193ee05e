"""A sheet with a row for each asset and a column for each inspection."""

import numpy as np
import pyarrow as pa

from wearline.data.reader import vocabulary as v
from wearline.data.reader.cells import look
from wearline.data.reader.grid import Grid


def times_down(grid: Grid) -> Grid:
    """The same cells as rows of asset, time and value. Any other table is left as it is."""
    if not grid.names or len(grid.columns) < 3 or not grid.rows.size:
        return grid
    first, *headers = grid.names
    times = {index: header for index, header in enumerate(headers, 1) if header}
    looks = {look(header) for header in times.values()}
    counted = looks == {"number"} and v.says(first, v.ASSET) and not v.age_rank(first)
    if len(times) < 2 or not (looks == {"date"} or counted):
        return grid
    years = all(header.isdecimal() and 1900 <= int(header) <= 2100 for header in times.values())
    name = "date" if looks == {"date"} else "year" if years else "time"
    size = grid.rows.size
    columns = [
        pa.chunked_array(grid.columns[0].chunks * len(times)),
        pa.chunked_array([pa.repeat(header, size) for header in times.values()]),
        pa.chunked_array(
            [
                c
                for index in times
                for c in grid.columns[index].cast(pa.string()).fill_null("").chunks
            ]
        ),
    ]
    order = np.arange(size * len(times)).reshape(-1, size).T.ravel()
    grid.names, grid.columns = [first or "asset", name, "value"], [c.take(order) for c in columns]
    grid.rows = np.repeat(grid.rows, len(times))
    return grid
