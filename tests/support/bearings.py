"""Simulated bearing snapshots as files."""

import io
import zipfile

import numpy as np

RATE = 8000


def as_csv(*columns, header=""):
    rows = (",".join(f"{value:.6g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).lstrip().encode()


def level(number):
    """The true RMS of a snapshot. It is ten times that of the first at number 50."""
    return 0.5 * 10 ** (number / 50)


def snapshots(numbers, name="acc_{:03}.csv".format, seed=0):
    """Uploads of noise that grows exponentially, on two channels."""
    files = []
    for number in numbers:
        noise = np.random.default_rng([seed, number]).standard_normal((2, 512))
        files.append((name(number), as_csv(*level(number) * noise, header="Horizontal,Axial")))
    return files


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return packed.getvalue()


def write(folder, files):
    folder.mkdir()
    for name, data in files:
        (folder / name).write_bytes(data)
    return folder
