import hashlib

import pytest

from nlc2index.canon.keys import digest_of, is_certificate, is_key, key_from_digest, key_of, parse_key
from nlc2index.core.errors import InputError


def test_a_key_spells_out_the_digest_of_the_whole_certificate():
    key = key_of("v1:S(2v)")
    assert key == "k1-" + hashlib.blake2b(b"v1:S(2v)", digest_size=12).hexdigest()
    assert parse_key(key) == digest_of("v1:S(2v)")
    assert key_from_digest(parse_key(key)) == key


@pytest.mark.parametrize(
    ("text", "shape"),
    [("v1:E", "certificate"), ("v12:", "certificate"), ("k1-", "key"), ("k2-0f", "key")]
    + [(text, None) for text in ("", "v1", "v:", "k-1", "kite-1", "v²:", "Ch", ":Fa@x^")],
)
def test_shapes(text, shape):
    assert (is_certificate(text), is_key(text)) == (shape == "certificate", shape == "key")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0" * 24, "starts with k1-"),
        ("k2-" + "0" * 24, "format 2, newer than format 1"),
        ("k0-" + "0" * 24, "no key format 0"),
        ("k1-" + "0" * 23, "this one has 23"),
        ("k1-00A" + "0" * 21, "column 6: 'A'"),
        ("k1-" + "0" * 24 + "\n", r"column 28: '\\n'"),
    ],
)
def test_bad_keys_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_key(text)
