"""Small random changes to an input."""

import re

_WORDS = (
    *(b"\n", b"\r", b"\r\n", b" ", b"\t", b",", b";", b":", b'"', b"#", b"&", b"\0", b"\xff", b"\xc2\xb2"),
    *(b"\xef\xbb\xbf", b"\xc2\xa0", b"\xc2\x85", b"\xd9\xa3", b"\x1c", b"\\ud800", b"&#0;"),
    *(b"?", b"~", b"~~", b"~~~~~~~~", b">>graph6<<", b"(", b")", b"[", b"]", b"{", b"}", b"<", b"/>"),
    *(b"v1:", b"S(", b"P(", b"Nx2(", b"G4[", b"L9[", b"%C3", b"null", b"true", b"[]", b"{}", b"e", b"."),
    *(b"+", b"a1:", b"/0>1", b"/1-1[x]", b"->", b"--", b"/*", b"\\", b"=", b"*Arcs", b"$$$$", b"[H]", b"nan"),
)
_NUMBERS = (b"0", b"1", b"2", b"-1", b"00", b"64", b"1e999", b"1.0", b"4294967296", b"9" * 19, b"9" * 5000)
_TOKEN = re.compile(rb'"[^"]*"|[0-9]+|[A-Za-z]+')
_LONGEST = 8192


def mutated(data, corpus, rng):
    """The data after one to four changes."""
    for _ in range(rng.choice((1, 1, 1, 2, 2, 4))):
        start = rng.randint(0, len(data))
        end = min(start + rng.choice((0, 0, 1, 1, 2, 8, 40)), len(data))
        change = rng.randrange(9)
        if change == 0:
            new = b""
        elif change == 1:
            new = bytes([rng.randrange(256)])
        elif change == 2:
            new = bytes(rng.randint(63, 126) for _ in range(max(end - start, 1)))
        elif change == 3:
            new = rng.choice(_WORDS)
        elif change == 4:
            new = data[start:end] * rng.choice((2, 3, 50))
        elif change == 5:
            other = rng.choice(corpus)
            new = other[(at := rng.randint(0, len(other))) : at + rng.choice((4, 30, 300))]
        elif change == 6:
            lines = data.splitlines(keepends=True) or [b""]
            lines.insert(rng.randrange(len(lines)), rng.choice(lines))
            del lines[rng.randrange(len(lines))]
            start, end, new = 0, len(data), b"".join(lines)
        elif change == 7 and (tokens := list(_TOKEN.finditer(data))):
            start, end = rng.choice(tokens).span()
            new = rng.choice((rng.choice(_NUMBERS), rng.choice(_WORDS), rng.choice(tokens)[0]))
        else:
            end, new = (len(data), b"") if rng.random() < 0.5 else (end, data[start:end][::-1])
        data = (data[:start] + new + data[end:])[:_LONGEST]
    return data
