"""Compression and encodings."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from pcgraph import GraphFormatError, GraphWarning
from pcgraph.core._zstd import zstd
from support import edges_of, random_edges

EDGES = [tuple(edge) for edge in random_edges(1, 10**6, 20_000).T.tolist()]
TEXT = "".join(f"{u} {v}\n" for u, v in EDGES).encode()


def zipped(*contents):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for index, content in enumerate(contents):
            writer.writestr(f"part{index}", content)
    return archive.getvalue()


def with_zstd(data):
    return zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1})


STREAMS = [gzip.compress, with_zstd, bz2.compress, lzma.compress]


@pytest.mark.parametrize("compress", STREAMS)
def test_every_member_is_read(compress, save):
    data = compress(TEXT[:100_001]) + compress(b"") + compress(TEXT[100_001:])
    assert edges_of(save(data)) == edges_of(io.BytesIO(data)) == EDGES


@pytest.mark.parametrize("compress", [*STREAMS, zipped])
@pytest.mark.parametrize("missing", [1, 9, 20_000])
def test_a_cut_off_archive_is_an_error(compress, missing, save):
    with pytest.raises(GraphFormatError, match=r"is cut off|is corrupt"):
        edges_of(save(compress(TEXT)[:-missing]))


@pytest.mark.parametrize("compress", STREAMS)
@pytest.mark.parametrize("place", [0, 1000])
def test_a_damaged_later_member_is_an_error(compress, place, save):
    second = bytearray(compress(TEXT))
    second[place] ^= 0x55
    with pytest.raises(GraphFormatError):
        edges_of(save(compress(TEXT) + second))


def test_a_zip_must_hold_one_file(save):
    assert edges_of(save(zipped(gzip.compress(TEXT)))) == EDGES
    with pytest.raises(GraphFormatError, match="holds 2 files"):
        edges_of(save(zipped(TEXT, TEXT)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_unicode_is_known_by_its_first_bytes(encoding, save):
    assert edges_of(save("from,to\r\nZoë,Åsa\r\n".encode(encoding))) == [("Zoë", "Åsa")]


def test_other_bytes_are_windows_1252_with_a_warning(save):
    path = save("Zoë,€\n".encode("cp1252") + "Zoë,a\n".encode())
    with pytest.warns(GraphWarning, match="--encoding"):
        assert edges_of(path) == [("Zoë", "€"), ("Zoë", "a")]


def test_bytes_that_windows_1252_leaves_unassigned_are_control_characters(save):
    with pytest.warns(GraphWarning, match="--encoding"):
        assert edges_of(save(b"a\x81\x8d,b\x8f\x90\x9d\n")) == [("a\x81\x8d", "b\x8f\x90\x9d")]


def test_a_named_encoding_is_held_to(save):
    assert edges_of(save("да,нет".encode("koi8-r")), encoding="koi8-r") == [("да", "нет")]
    with pytest.raises(GraphFormatError, match="line 2: the text is not UTF-8"):
        edges_of(save(b"a,b\nc,\xff"), encoding="utf-8")
