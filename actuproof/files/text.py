"""Bytes on disk as text, whichever editor saved them."""

import codecs
import unicodedata
import warnings
from pathlib import Path

from numeric.errors import InputError

__all__ = ["FileNote", "decode", "read_bytes", "read_text"]

_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileNote(UserWarning):
    """Something that a reader assumed or set aside. The command line prints it as a note."""


def read_bytes(path: str | Path) -> bytes:
    """A file's content, or an InputError that says why it cannot be had."""
    file = Path(path).expanduser()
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
    try:
        text, encoding = content.decode("cp1252"), "Windows-1252"
    except UnicodeDecodeError:
        text = ""
    # Western text has an accent here and there; another script read this way is accents throughout.
    if not text or _has_run_of_accents(text[:100_000]):
        from charset_normalizer import from_bytes

        if (match := from_bytes(content).best()) is not None:
            text, encoding = str(match), match.encoding
        elif not text:
            raise InputError(f"{name}: the text encoding is not recognised; save the file as UTF-8")
    warnings.warn(f"{name} is not UTF-8, and was read as {encoding}", FileNote, stacklevel=2)
    return text


def _has_run_of_accents(text: str) -> bool:
    run = 0
    for character in text:
        run = run + 1 if character > "\xa0" else 0
        if run == 4:
            return True
    return False
