"""How the panels tell the bundles of a rich graph apart: by colour, and by a short caption."""

from __future__ import annotations

from collections import Counter

from nlc2index.core.graph import PLAIN_ARC, Bundle, Graph
from nlc2index.decomposition.public.rich import bundle_words
from nlc2index.drawing.scene import INK
from nlc2index.proofs.names import printable

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#56b4e9")
"""These follow Okabe and Ito's colours, which stay apart in the common kinds of colour blindness."""

_RARE = "#94a3b8"
"""The colour of all the bundles for which no other is left."""

_LONGEST_LABEL = 12
_LONGEST_CAPTION = 28


def bundle_colours(graph: Graph) -> dict[Bundle, str]:
    """Return the colour of each bundle but those of loops, the commonest first. A plain arc is in ink."""
    if graph.bundles is None:
        return {PLAIN_ARC: INK}
    counts = Counter(bundle for (u, v), bundle in sorted(graph.bundles.items()) if u != v)
    unused = iter(_COLOURS)
    return {bundle: INK if bundle == PLAIN_ARC else next(unused, _RARE) for bundle, _ in counts.most_common()}


def colour_meanings(graph: Graph) -> dict[str, str]:
    """Return what each colour stands for, in words. There is nothing to say if all the arcs are plain."""
    colour_of, noun = bundle_colours(graph), "arc" if graph.directed else "edge"
    if set(colour_of) <= {PLAIN_ARC}:
        return {}
    return {
        colour: f"other {noun}s" if colour == _RARE else printable(bundle_words(bundle, noun), 60)
        for bundle, colour in colour_of.items()
    }


def bundle_caption(bundle: Bundle) -> str:
    """Return the text that stands on an edge or by a loop, such as "×2" or "red, blue ×3"."""
    if bundle[-1] is None:
        return f"×{len(bundle):,}" * (len(bundle) > 1)
    kinds = (
        ("(no label)" if label is None else printable(label, _LONGEST_LABEL) or "''")
        + f" ×{count:,}" * (count > 1)
        for label, count in Counter(bundle).items()
    )
    return printable(", ".join(kinds), _LONGEST_CAPTION)
