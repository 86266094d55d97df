import bz2
import gzip
import io
import lzma
import tracemalloc

import pytest

from nlc2index.formats.detect import detection
from nlc2index.formats.io.streams import Stream
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import graph_batches
from nlc2index.formats.report import Report
from tests.formats.helpers import read, refusal
from tests.formats.test_text import PATHS


@pytest.mark.parametrize("name", PATHS)
@pytest.mark.parametrize(("limit", "size"), [("max_vertices", 3), ("max_edges", 2)])
def test_every_format_keeps_the_limits(name, limit, size):
    assert len(read(PATHS[name], **{limit: size}).graphs) == 1
    assert f"--{limit.replace('_', '-')} raises it" in refusal(PATHS[name], **{limit: size - 1})


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        (":~~~~~~~~", "--max-vertices"),
        ("~~~~~~~~", "--max-vertices"),
        ("&~~~~~~~~", "--max-vertices"),
        (f"p edge {2**36} 0", "--max-vertices"),
        ("v1:P(99999999999v)", "--max-vertices"),
        ("v1:P(1000000S(2P(2v)))", "--max-vertices"),
        ("v1:S(20000v)", "--max-edges"),
        ("v1:S(1000000v)", "--max-record-bytes"),
        ("v1:S(100vP(900000v))", "--max-record-bytes"),
        ("<graphml>" + "<a>" * 200, "--max-depth"),
        ("graph [" + " a [" * 200, "--max-depth"),
        ('{"a": ' + "[" * 200, "--max-depth"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        ('<!DOCTYPE g SYSTEM "g.dtd"><graphml>&outside;</graphml>', "entities"),
    ],
)
def test_a_few_bytes_that_ask_for_much(content, flag):
    assert flag in refusal(content)


def test_depth_can_be_raised_but_not_past_python():
    nested = '{"nodes": [0], "links": [], "a": %s}'
    assert read(nested % ("[" * 200 + "]" * 200), max_depth=201).shapes == ["0"]
    assert "beyond what Python can read" in refusal(nested % ("[" * 10**5 + "]" * 10**5), max_depth=10**6)


def test_the_length_of_a_line_is_limited_exactly():
    assert read("DQc\r\nDQc\n", max_record_bytes=3).records == ["DQc", "DQc"]
    assert refusal("Bw\nDQc\n", max_record_bytes=2).startswith("f:2: the line has too many bytes")


def endless(start, piece):
    """Reads a stream that never ends."""
    file, report = io.BytesIO(start), Report(tell=lambda _: None)
    stream = Stream(lambda _: file.read() or piece)
    items = detection.read(stream, "f", ReadOptions(max_record_bytes=100_000), report)
    return graph_batches(items, "f", report)


@pytest.mark.parametrize(
    ("start", "piece"),
    [
        (b"", gzip.compress(b"A" * 10**6, mtime=0)),
        *((b"", compress(b"A" * 10**6)) for compress in (bz2.compress, lzma.compress)),
        (b"Bw\n", b"A" * 1000),
        (b"\xff\xfe", b"A\0" * 1000),
        (b">>planar_code<<\5", b"\1" * 1000),
        (b'id,graph6\n1,Bw\n"', b"a\n" * 1000),
        (b'graph [ name "', b"a\n" * 1000),
        (b"<graphml><!--", b"a\n" * 1000),
        (b"<graphml><graph><data>", b"a\n" * 1000),
        (b'{"nodes": [', b"0,\n" * 1000),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_an_endless_record_is_refused(start, piece):
    with pytest.raises(ValueError, match="--max-record-bytes"):
        list(endless(start, piece))


def test_compression_upon_compression():
    content = b"Bw\n"
    for _ in range(4):
        assert read(content).records == ["Bw"]
        content = gzip.compress(content)
    assert "times over" in refusal(content)


def test_streaming_keeps_nothing():
    batches = endless(b"", (b"~?@c" + b"?" * 825 + b"\n") * 50)
    tracemalloc.start()
    try:
        total = 0
        while total < 8_000_000:
            total += len(next(batches).text)
        assert tracemalloc.get_traced_memory()[0] < 1_000_000
    finally:
        tracemalloc.stop()
