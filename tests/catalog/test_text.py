import codecs

import pytest

from capri_dist.catalog.text import decode
from capri_dist.errors import InputError

TEXT = "title: Sécheresse à 100 €\nchanges: []\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "cp1252"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(mark, encoding, newline):
    assert decode(mark + TEXT.replace("\n", newline).encode(encoding), "a.yaml") == TEXT


def test_a_file_that_mixes_encodings_is_refused_with_the_line():
    with pytest.raises(InputError, match="line 3 is not UTF-8"):
        decode(TEXT.encode() + TEXT.encode("cp1252"), "a.yaml")


@pytest.mark.parametrize(
    "raw",
    [b"PK\x03\x04\x14\x00\x06\x00", TEXT.encode("utf-16")[:-1], codecs.BOM_UTF8 + b"caf\xe9"],
    ids=["spreadsheet", "cut short", "mark contradicts content"],
)
def test_what_is_not_text_is_refused_by_name(raw):
    with pytest.raises(InputError, match=r"a\.yaml is not a text file"):
        decode(raw, "a.yaml")
