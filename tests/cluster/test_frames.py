import random

import numpy as np
import pytest

from nlc2index import engine
from nlc2index.engine import Want
from scripts import families

frames = pytest.importorskip("nlc2index.cluster.frames")


def buckets_of(lines, buckets):
    text = b"".join(lines)
    return frames.buckets_of(text, frames.line_offsets(text), buckets).tolist()


def test_a_certificates_bucket_does_not_depend_on_its_neighbours():
    graphs = b"?\n@\n" + families.lines("gnp", 7, 100)
    certificates = engine.current().certify(graphs, None, Want.CERTIFICATES).certificates
    distinct = certificates.splitlines(keepends=True)
    alone = {line: buckets_of([line], 4096)[0] for line in distinct}
    lines = random.Random(1).choices([*distinct, *[b"\n"] * 50], k=10_000)
    placed = zip(lines, buckets_of([*lines, b"\n"], 4096), strict=False)
    assert all(bucket == alone[line] for line, bucket in placed if line != b"\n")


def test_certificates_that_differ_only_in_a_label_are_spread_evenly():
    loads = np.bincount(buckets_of([b"v1:S(v[%d]P(9v))\n" % number for number in range(20_000)], 40))
    assert len(loads) == 40
    assert 400 < loads.min() <= loads.max() < 600
