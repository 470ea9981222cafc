"""A Parquet file as a grid. Its records are numbered from 1, under a header numbered 0."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from airlife.core.dataset import RawFile
from airlife.errors import InputError
from airlife.ingest import limits
from airlife.ingest.formats.durations import as_clock
from airlife.ingest.formats.grid import Cells, Grid, check_size, trimmed

SIGNATURE = b"PAR1"


def read_parquet(file: RawFile) -> Grid:
    try:
        table = _read_within_limits(file)
        columns = [_as_text(column) for column in table.columns]
    except (pa.ArrowException, OSError):
        raise InputError(f"{file.name}: a damaged Parquet file; export it again") from None
    rows, width = table.num_rows + 1, table.num_columns
    pieces = [pa.array([], pa.string())]
    for name, column in zip(table.column_names, columns, strict=True):
        pieces += [pa.array([name.strip()]), column.fill_null("")]
    by_row = np.arange(rows * width).reshape(width, rows).T.ravel()
    numeric = [_is_numeric(field.type) for field in table.schema]
    cells = Cells(pa.concat_arrays(pieces).take(by_row), np.tile(np.array(numeric, bool), rows))
    widths, numbers = np.full(rows, width), np.arange(rows)
    return Grid(file.name, "", "Parquet", cells, widths, numbers, header_first=True)


def _as_text(column: pa.ChunkedArray) -> pa.Array:
    if pa.types.is_duration(column.type):
        durations = column.cast(pa.duration("us"), safe=False).to_pylist()
        return pa.array(["" if each is None else as_clock(each) for each in durations], pa.string())
    return trimmed(column.cast(pa.string()).combine_chunks())


def _read_within_limits(file: RawFile) -> pa.Table:
    """Text stays a dictionary until its size is known."""
    about = pq.ParquetFile(pa.BufferReader(file.content))
    names = [field.name for field in about.schema_arrow if _holds_cells(field.type)]
    rows = about.metadata.num_rows
    check_size(file.name, rows, len(names), rows * len(names))
    groups = map(about.metadata.row_group, range(about.metadata.num_row_groups))
    _check_unpacked(file, sum(group.total_byte_size for group in groups))
    opened = pq.ParquetFile(pa.BufferReader(file.content), read_dictionary=names)
    table = opened.read(columns=names, use_threads=False)
    chunks = (chunk for column in table.columns for chunk in column.chunks)
    _check_unpacked(file, sum(map(_unpacked_size, chunks)))
    return table


def _unpacked_size(chunk: pa.Array) -> int:
    if not pa.types.is_dictionary(chunk.type):
        return chunk.nbytes
    lengths = pc.binary_length(chunk.dictionary.cast(pa.string()))
    return pc.sum(lengths.take(chunk.indices)).as_py() or 0


def _check_unpacked(file: RawFile, size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        limit = limits.megabytes(limits.MAX_UNPACKED_BYTES)
        raise InputError(f"{file.name}: unpacks to more than {limit}; keep only what is needed")


def _holds_cells(type_: pa.DataType) -> bool:
    if isinstance(type_, pa.BaseExtensionType):
        return False
    return not (pa.types.is_nested(type_) or "binary" in str(type_))


def _is_numeric(type_: pa.DataType) -> bool:
    return pa.types.is_floating(type_) or pa.types.is_integer(type_) or pa.types.is_decimal(type_)
