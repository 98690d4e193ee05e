"""Parquet files."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader import limits
from wearline.data.reader.grid import Grid
from wearline.data.reader.unpacking import tidy
from wearline.models.errors import WearlineError

MARK = b"PAR1"


def read_parquet(name: str, data: bytes) -> Grid:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        limits.check_shape(name, about.num_rows, about.num_columns)
        groups = range(about.num_row_groups)
        limits.check_unpacked(name, sum(about.row_group(g).total_byte_size for g in groups))
        # Text stays packed until its size is known: one long value may fill a million rows.
        texts = [
            f.name for f in file.schema_arrow if "string" in str(f.type) and not f.type.num_fields
        ]
        table = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read()
        table.validate(full=True)
        limits.check_unpacked(name, sum(map(_unpacked_size, table.columns)))
        kept = [i for i, field in enumerate(table.schema) if not pa.types.is_nested(field.type)]
        columns = [_plain(table.column(i)) for i in kept]
        names = [tidy(table.column_names[i]) for i in kept]
    except WearlineError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise WearlineError(
            f"{name} cannot be opened as Parquet: it is damaged or cut short. Export it again."
        ) from None
    names = ["" if column.startswith("__index_level_") else column for column in names]
    return Grid(names, columns, np.arange(table.num_rows) + 1)


def _unpacked_size(column: pa.ChunkedArray) -> int:
    if not (pa.types.is_dictionary(column.type) and "string" in str(column.type.value_type)):
        return column.nbytes
    lengths = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(length).as_py() or 0 for length in lengths)


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Doubles and timestamps stay as they are; all else becomes text."""
    if pa.types.is_float64(column.type) or pa.types.is_timestamp(column.type):
        return column
    if pa.types.is_duration(column.type):
        seconds = pc.divide(column.cast(pa.duration("us"), safe=False).cast(pa.int64()), 1e6)
        column = pc.binary_join_element_wise(seconds.cast(pa.string()), "s", " ")
    return column.cast(pa.string()).fill_null("")
