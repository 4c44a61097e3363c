"""Bytes on disk as text, whichever editor saved them."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path

from numeric.errors import InputError

__all__ = ["FileNote", "decode", "files_read", "read_bytes", "read_text", "remembering_reads"]

_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1256", "cp932", "gb18030", "cp949", "big5", "cp850")

_READ: ContextVar[list[Path]] = ContextVar("files read")


class FileNote(UserWarning):
    """Something that a reader assumed or set aside. The command line prints it as a note."""


@contextmanager
def remembering_reads() -> Iterator[None]:
    """Within this block, `files_read` lists every file that was read, so that none is overwritten."""
    token = _READ.set([])
    try:
        yield
    finally:
        _READ.reset(token)


def files_read() -> list[Path]:
    return _READ.get([])


def read_bytes(path: str | Path) -> bytes:
    """A file's content, or an InputError that says why it cannot be had."""
    file = Path(path).expanduser()
    files_read().append(file)
    try:
        return file.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        cause = "this is a folder, not a file" if file.is_dir() else getattr(error, "strerror", error)
        raise InputError(f"{path}: {str(cause).lower()}") from None


def read_text(path: str | Path) -> str:
    """A text file's content, composed (NFC), with no byte-order mark, and with `\\n` ending each line."""
    return decode(read_bytes(path), str(path))


def decode(content: bytes, name: str) -> str:
    """As `read_text`, for bytes already read from the file `name`."""
    encoding = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name}: byte {error.start} is not valid {encoding.upper()}") from None
        text = "\0" if b"\0" in content else _decode_legacy(content, name)
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS programs
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _unmarked_utf16(content: bytes) -> str | None:
    """UTF-16 of mostly Latin text has a zero in every other byte."""
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _decode_legacy(content: bytes, name: str) -> str:
    """Text in a code page. Nothing in the file says which, so the choice is announced."""
    words = [found[0] for found in islice(re.finditer(rb"[A-Za-z]*[\x80-\xff][@-\xff]*", content), 2000)]
    if _is_damaged_utf8(content):
        text = content.decode("utf-8", "surrogateescape")
        line = text.count("\n", 0, next(k for k, c in enumerate(text) if "\udc80" <= c <= "\udcff")) + 1
        raise InputError(f"{name}, line {line}: a byte is not UTF-8, as the rest is; retype that line")
    sample, encoding = b" ".join(words), "cp1252"
    # Western text has an accent here and there; another script read this way is accents throughout.
    if not _is_valid(content, encoding) or re.search(rb"[\xa1-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        match = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
        if match is None or not _is_valid(content, match.encoding):
            raise InputError(f"{name}: the text encoding is not recognised; save the file as UTF-8")
        encoding = match.encoding
    example = words[0].decode(encoding, "replace")[:20]
    message = f"{name} is not UTF-8, and was read as {encoding}; if {example!r} is wrong, save it as UTF-8"
    warnings.warn(message, FileNote, stacklevel=2)
    return content.decode(encoding)


def _is_valid(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_damaged_utf8(content: bytes) -> bool:
    """Code pages seldom form UTF-8's sequences by chance, and hardly ever most of the time."""
    text = content[:1_000_000].decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 2 * broken
