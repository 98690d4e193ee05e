"""From a path or an upload to plain bytes, and from those to UTF-8."""

import codecs
import gzip
import io
import re
import unicodedata
import zipfile
import zlib
from pathlib import Path

from wearline.data.reader import limits
from wearline.data.reader.options import Source
from wearline.models.errors import WearlineError

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\ufeff]")
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "big5"]


def load(source: Source) -> tuple[str, bytes]:
    """The file's name and content, out of its gzip or zip wrapping if it has one."""
    name, data = source if isinstance(source, tuple) else _from_disk(Path(source))
    limits.check_size(name, len(data))
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _at_most(name, gzip.GzipFile(fileobj=io.BytesIO(data)))
        if data.startswith(b"PK\x03\x04"):
            data = _unzipped(name, data)
    except WearlineError:
        raise
    except _ZIP_ERRORS:
        raise WearlineError(
            f"{name} is damaged, cut short or locked with a password. Save or copy it again."
        ) from None
    return name, data


def _from_disk(path: Path) -> tuple[str, bytes]:
    try:
        size = path.stat().st_size
        limits.check_size(path.name, size)
        with path.open("rb") as file:
            # A pipe has no size, and may have no end.
            return path.name, file.read() if size else _at_most(path.name, file)
    except OSError as error:
        raise WearlineError(f"{path} cannot be read: {error.strerror}.") from None


def _at_most(name: str, stream: io.BufferedIOBase) -> bytes:
    unpacked = io.BytesIO()
    while block := stream.read(1 << 22):
        limits.check_unpacked(name, unpacked.tell() + len(block))
        unpacked.write(block)
    return unpacked.getvalue()


def _unzipped(name: str, data: bytes) -> bytes:
    """A workbook, which is a zip file too, stays as it is."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [m for m in archive.infolist() if not (m.is_dir() or "__MACOSX" in m.filename)]
    limits.check_unpacked(name, sum(member.file_size for member in members))
    if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
        return data
    if len(members) != 1:
        raise WearlineError(f"{name} holds {len(members)} files. Unpack it and give them singly.")
    inner = archive.read(members[0])
    if inner.startswith(b"PK\x03\x04"):
        sizes = (member.file_size for member in zipfile.ZipFile(io.BytesIO(inner)).infolist())
        limits.check_unpacked(name, sum(sizes))
    return inner


def to_utf8(name: str, data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """UTF-8 with plain line ends, and a note where the code page had to be guessed."""
    note = None
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        data = data.rstrip(b"\x00")
        if len(_CONTROL.findall(data[:4096])) > min(4, len(data) // 100):
            raise WearlineError(
                f"{name} is not a table. Wearline reads CSV and other text tables, "
                "Excel workbooks and Parquet."
            )
        if (utf8 := _as_utf8(data)) is not None:
            data = utf8
        else:
            encoding = _code_page(data)
            note = f"{name} does not say its encoding and was read as {encoding}. "
            note += "If names look wrong, set the encoding."
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except LookupError:
            raise WearlineError(f'"{encoding}" is no encoding. Try utf-8 or cp1252.') from None
        except UnicodeError:
            raise WearlineError(
                f"{name} is not valid {encoding} text. Save it again as UTF-8."
            ) from None
    data = (data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")).rstrip(b"\x00\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, note


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and separators give away UTF-16 that has no mark: every other byte is zero.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_utf8(data: bytes) -> bytes | None:
    """Mends UTF-8 into which a few letters were pasted from a Western code page."""
    if data.isascii():
        return data
    text = data.decode(errors="surrogateescape")
    try:
        return text.encode()
    except UnicodeError:
        strays = re.findall("[\udc80-\udcff]", text)
    if 3 * len(strays) > len(re.findall("[^\x00-\x7f]", text)):
        return None
    for stray in set(strays):
        text = text.replace(stray, bytes([ord(stray) - 0xDC00]).decode("cp1252", "replace"))
    return text.encode()


def _code_page(data: bytes) -> str:
    """Western text has its accents singly. Detection, unsure on so few words, does the rest."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + 200_000].rsplit(b"\n", 1)[0]
    western = sample.decode("cp1252", errors="replace")
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(dict.fromkeys(re.findall(rb"[^\n,;\t]*[\x80-\xff][^\n,;\t]*", sample)))
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"


def tidy(text: str) -> str:
    """One spelling for text that looks the same, without what spreadsheets wrap it in."""
    text = " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split())
    if guarded := re.fullmatch(r'="(.*)"|\'([-+=@\d].*)', text):
        return guarded[1] or guarded[2] or ""
    return text
