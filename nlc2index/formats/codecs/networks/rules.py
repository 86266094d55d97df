"""The detection rules for this folder's formats. They stand apart so that trying one loads no parser."""

from __future__ import annotations

import re
from itertools import islice

from nlc2index.formats.detect.sample import TITLE_LINES, Sample

_DOT_START = re.compile(r"/\*|(strict|digraph|graph)\b(?!\s*[,;\[])", re.IGNORECASE)
_DOT_GAP = r"(?:\s|/\*.*?\*/|(?://|#)[^\n]*)*+"
_DOT_NAME = r'[\w.-]++|"(?:\\.|[^"\\]|"\s*\+\s*")*"|<[^{]*>'
_DOT_OPENING = re.compile(
    rf"{_DOT_GAP}(strict\b{_DOT_GAP})?(di)?graph\b{_DOT_GAP}(({_DOT_NAME}){_DOT_GAP})?\{{",
    re.IGNORECASE | re.DOTALL,
)
_MATRIX_BANNER = re.compile(r"\s*\S*%\s*matrixmarket\b", re.IGNORECASE)
_PAJEK_OPENING = re.compile(r"\*\s*(vertices|network)\b", re.IGNORECASE)
_GSPAN_OPENING = re.compile(r"t\s+#\s*\S", re.IGNORECASE)
_GEXF_ROOT = re.compile(r"<(\w+:)?gexf[\s>]", re.IGNORECASE)
_LINES_SEARCHED = 1000
_LONGEST_OPENING = 4000


def is_dot(sample: Sample) -> bool:
    """Return whether `graph {` or `digraph {`, perhaps with a name, comes first after any comments."""
    if not _DOT_START.match(sample.first_uncommented):
        return False
    return bool(_DOT_OPENING.match(_top(sample)))


def is_matrix_market(sample: Sample) -> bool:
    """Return whether Matrix Market's banner is on the first line, or among the comments at the top."""
    for line in islice(sample.filled_lines(), TITLE_LINES):
        if _MATRIX_BANNER.match(line[:100]):
            return True
        if not line.lstrip().startswith(("%", "#")):
            break
    return False


def is_pajek(sample: Sample) -> bool:
    """Return whether `*Vertices` or `*Network` comes first after any comments."""
    return bool(_PAJEK_OPENING.match(sample.first_uncommented))


def is_gspan(sample: Sample) -> bool:
    """Return whether a line such as `t # 0` comes first after any comments."""
    return bool(_GSPAN_OPENING.match(sample.first_uncommented))


def is_gexf(sample: Sample) -> bool:
    """Return whether the text is XML whose first element is `gexf`."""
    if not sample.first.startswith("<"):
        return False
    uncommented = re.sub(r"<!--.*?(-->|\Z)", "", _top(sample), flags=re.DOTALL)
    first_element = re.search(r"<\w", uncommented)
    return bool(first_element and _GEXF_ROOT.match(uncommented, first_element.start()))


def _top(sample: Sample) -> str:
    return "\n".join(line[:_LONGEST_OPENING] for line in islice(sample.text.preview(), _LINES_SEARCHED))
