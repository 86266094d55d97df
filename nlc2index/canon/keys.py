"""The format's version, and keys: short digests of certificates."""

from __future__ import annotations

from nlc2index.core.errors import InputError

FORMAT = 1
CERTIFICATE_PREFIX = "v1:"
KEY_PREFIX = "k1-"
DIGEST_SIZE = 12
"""The bytes of a key that follow its prefix, before they are written in hexadecimal."""


def digest_of(certificate: str) -> bytes:
    """Return the 12-byte digest of a certificate, which its key shows in hexadecimal."""
    from hashlib import blake2b  # Importing it takes a noticeable share of a command's start-up.

    return blake2b(certificate.encode("ascii"), digest_size=DIGEST_SIZE).digest()


def key_of(certificate: str) -> str:
    """Return the key of a certificate: `KEY_PREFIX` and 24 hexadecimal digits."""
    return key_from_digest(digest_of(certificate))


def key_from_digest(digest: bytes) -> str:
    """Return the key that shows this digest."""
    return KEY_PREFIX + digest.hex()


def version_in(text: str, letter: str, mark: str) -> str | None:
    """Return the digits of a prefix such as "v1:", with this letter and mark, or None if there is none."""
    head, found, _ = text[:12].partition(mark)
    version = head[1:]
    return version if found and head[:1] == letter and version.isascii() and version.isdigit() else None


def is_certificate(text: str) -> bool:
    """Return whether a text starts like a certificate of any format. No graph6 or sparse6 record does."""
    return version_in(text, "v", ":") is not None


def is_key(text: str) -> bool:
    """Return whether a text starts like a key of any format. `parse_key` checks the rest."""
    return version_in(text, "k", "-") is not None


def version_fault(what: str, version: str) -> str:
    """Return the message that refuses a key or a certificate of another format."""
    if int(version) > FORMAT:
        return f"this {what} has format {version}, newer than format {FORMAT}: upgrade nlc2index to read it"
    return f"there is no {what} format {version}"


def parse_key(text: str) -> bytes:
    """Return the digest that a key shows. Raise InputError for any other text."""
    version = version_in(text, "k", "-")
    if version is None:
        raise InputError(f"a key starts with {KEY_PREFIX}")
    if not text.startswith(KEY_PREFIX):
        raise InputError(version_fault("key", version))
    digits = text[len(KEY_PREFIX) :]
    if rest := digits.lstrip("0123456789abcdef"):
        raise InputError(
            f"column {len(text) - len(rest) + 1}: {rest[0]!a} is not a lower-case hexadecimal digit"
        )
    if len(digits) != 2 * DIGEST_SIZE:
        raise InputError(
            f"a key has {2 * DIGEST_SIZE} digits after {KEY_PREFIX}, and this one has {len(digits)}"
        )
    return bytes.fromhex(digits)


def whole_key(text: str) -> str | None:
    """Return the key in lower case if the text is all of a valid key, in either case, and else None."""
    if not is_key(key := text[:64].lower()):
        return None
    try:
        parse_key(key)
    except InputError:
        return None
    return key
