"""One waveform file of any format. An error says what is wrong without naming the file."""

import io
import re
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from wearline.data.waveforms.sources import MOST_FILE_BYTES
from wearline.data.waveforms.text import read_text, with_times
from wearline.data.waveforms.waveform import Column, Waveform, rate_over, rises
from wearline.models.errors import WearlineError

_RATE_NAMES = re.compile(r"(^|\.)(fs|sr|rate|sampl\w*(rate|freq\w*))$", re.I)
_MOST_CHANNELS = 64
_MAT_HEADER, _MAT_COMPRESSED = 128, 15


def read_waveform(name: str, data: bytes) -> Waveform:
    suffix = name.rpartition(".")[2].lower()
    if not data or data.isspace():
        raise WearlineError("it is empty")
    if len(data) > MOST_FILE_BYTES:
        raise WearlineError(f"it is over the {MOST_FILE_BYTES // 10**6} MB limit for one waveform")
    if suffix == "wav":
        return _checked(_read_wav(data))
    if suffix == "mat":
        return _checked(_read_mat(data))
    if suffix == "zip":
        raise WearlineError("it is a zip inside a zip or folder; give it by itself")
    if suffix in ("xlsx", "xls", "ods", "parquet", "gz"):
        return _checked(_read_table(name, data))
    return read_text(data)


def _read_table(name: str, data: bytes) -> Waveform:
    from wearline.data.reader.table import read_table

    table = read_table((name, data))
    columns = [
        Column(header if table.has_header else f"Column {header}", n, table.numbers(header, True))
        for n, header in enumerate(table.columns, 1)
        if table.look(header) == "number"
    ]
    return with_times(columns) if columns and len(table) > 1 else Waveform(())


def _checked(waveform: Waveform) -> Waveform:
    if not waveform.channels or waveform.columns[0].samples.size < 2:
        raise WearlineError("it holds no waveform")
    if not all(np.isfinite(column.samples).all() for column in waveform.columns):
        raise WearlineError("some of its samples are not numbers")
    return waveform


def _read_wav(data: bytes) -> Waveform:
    """Whole-number samples become shares of full scale, so that bit depths are comparable."""
    from scipy.io import wavfile

    if data[:4] == b"RIFF" and len(data) < int.from_bytes(data[4:8], "little") < 2**31 - 1:
        raise WearlineError("it is cut short")
    try:
        with warnings.catch_warnings(action="ignore", category=wavfile.WavFileWarning):
            rate, raw = wavfile.read(io.BytesIO(data))
    except Exception:  # SciPy lets damage surface as errors of many types.
        raise WearlineError("it is damaged, or is not an uncompressed WAV file") from None
    samples = raw.astype(float)
    if raw.dtype.kind != "f":
        samples = samples / 2 ** (8 * raw.dtype.itemsize - 1) - (raw.dtype.kind == "u")
    channels = samples.T if samples.ndim == 2 else [samples]
    columns = (Column(f"Channel {n}", n, one) for n, one in enumerate(channels, 1))
    return Waveform(tuple(columns), float(rate) or None)


def _read_mat(data: bytes) -> Waveform:
    """The longest arrays are the channels, in the order of their names."""
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise WearlineError("it is a version 7.3 MAT file; save it with -v7")
    try:
        _require_small_when_unpacked(data)
        arrays = dict(sorted(_arrays("", loadmat(io.BytesIO(data), simplify_cells=True))))
    except WearlineError:
        raise
    except Exception:  # SciPy lets damage surface as errors of many types.
        raise WearlineError("it is damaged, or is not a MAT file") from None
    rates = [a.item() for n, a in arrays.items() if a.size == 1 and _RATE_NAMES.search(n)]
    rate = rates[0] if rates and 0 < rates[0] < np.inf else None
    longest = max((array.size for array in arrays.values()), default=0)
    columns: list[Column] = []
    for name, array in arrays.items():
        if array.size == longest > 1:
            is_time = rises(array) and sum(a.size == longest for a in arrays.values()) > 1
            if is_time and rate is None and array[-1] - array[0] < longest - 1:
                rate = rate_over(longest - 1, array[-1] - array[0])
            columns.append(Column(name, len(columns) + 1, array, is_time))
    return Waveform(tuple(columns), rate)


def _require_small_when_unpacked(data: bytes) -> None:
    order: Any = "big" if data[126:128] == b"MI" else "little"
    start, room = _MAT_HEADER, MOST_FILE_BYTES
    while data.startswith(b"MATLAB") and start + 8 <= len(data):
        kind, size = (int.from_bytes(data[at : at + 4], order) for at in (start, start + 4))
        start += 8 + size
        if kind == _MAT_COMPRESSED:
            room -= len(zlib.decompressobj().decompress(data[start - size : start], room + 1))
            if room < 0:
                raise WearlineError(f"it unpacks to over {MOST_FILE_BYTES // 10**6} MB")


def _arrays(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Every vector of real numbers, through structs and cells."""
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value, 1):
            if not str(key).startswith("__"):
                yield from _arrays(f"{name}.{key}".removeprefix("."), inner)
    elif (array := np.asarray(value)).dtype.kind in "fiu":
        if array.ndim < 2:
            yield name, np.atleast_1d(array).astype(float)
        elif array.ndim == 2 and min(array.shape) <= _MOST_CHANNELS:
            for number, one in enumerate(array.T if len(array) > array.shape[1] else array, 1):
                yield f"{name} {number:0{len(str(min(array.shape)))}}", one.astype(float)
