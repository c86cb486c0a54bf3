"""Text files as people save them."""

import codecs
import re

from capri_dist.errors import InputError

# UTF-32 comes before UTF-16, whose little-endian mark starts the same way.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# European letters and punctuation in UTF-8, which Windows-1252 would read as nonsense.
_PLAINLY_UTF8 = re.compile(rb"[\xc2-\xc5\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


def _encodings(raw: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 shows in the zero byte of a first character from the Latin alphabet.
    if raw[:1] == b"\0":
        return ("UTF-16-BE",)
    if raw[1:2] == b"\0":
        return ("UTF-16-LE",)
    return ("UTF-8",) if _PLAINLY_UTF8.search(raw) else ("UTF-8", "Windows-1252")


def decode(raw: bytes, name: str) -> str:
    """The text of the file `name`, with no byte-order mark and with every line ended by LF."""
    place = ""
    for encoding in _encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError as error:
            line = raw.count(b"\n", 0, error.start) + 1
            place = f" (line {line} is not {encoding})"
            continue
        if "\0" not in text:
            # Ctrl-Z at the end is how DOS tools close a file.
            return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))
    raise InputError(f"{name} is not a text file, or it is damaged{place}. Save it as UTF-8 text.")
