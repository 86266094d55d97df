"""A batch's metadata, labels and vertex names become the same JSON as each would by itself."""

import json
from types import MappingProxyType

import pytest

from nlc2index.core.batch import Batch, Record
from nlc2index.index.new_members import checksummed_details, details_of


@pytest.mark.parametrize("encode", [details_of, checksummed_details])
@pytest.mark.parametrize("text", ["é", "\0", "null", '},"\\u0000",{'])
def test_each_graph_keeps_its_own_details_whatever_they_hold(encode, text):
    three = [text, text, text]
    records = [
        Record(b"B?", metadata={"name": text, "list": three}, labels=three, names=(1, text, 2)),
        Record(b"B?", labels=[None] * 3, names=range(3)),
        Record(b"B?", metadata=MappingProxyType({text: None}), names=[0, 2, 1]),
    ]

    def as_json(value):
        return json.dumps(value, separators=(",", ":"))

    assert encode(Batch.of_records(records)) == [
        (as_json({"name": text, "list": three}), as_json(three), as_json([1, text, 2])),
        None,
        (as_json({text: None}), None, "[0,2,1]"),
    ]
