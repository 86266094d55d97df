"""The flags of the structure filters, which `select` and `classes` share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from nlc2index.formats.options import ReadOptions

if TYPE_CHECKING:
    from nlc2index.engine.patterns import PatternFilter
    from nlc2index.formats.objects.patterns import KeyResolver

_DEFAULTS = ReadOptions()
_MEANINGS = {
    "induced": "H is an induced subgraph",
    "free_of": "H is not an induced subgraph",
    "module": "H is a strong module",
    "quotient": "H is the quotient of a prime node",
}


def add_patterns(parser: ArgumentParser) -> None:
    """Add --induced, --free-of, --module and --quotient."""
    about = "H is a file, graph6, a certificate or a key. Each flag can be repeated."
    group = parser.add_argument_group("structure", about)
    for name, meaning in _MEANINGS.items():
        group.add_argument(
            "--" + name.replace("_", "-"), action="append", default=[], metavar="H", help=meaning
        )


def pattern_filter_of(
    args: Namespace, options: ReadOptions = _DEFAULTS, resolve_key: KeyResolver | None = None
) -> PatternFilter | None:
    """Return the filter that the flags ask for, or None if none was given.

    Without `resolve_key`, a key is looked up in the index that --db names.
    """
    given = {name: getattr(args, name) for name in _MEANINGS}
    if not any(given.values()):
        return None
    from nlc2index.formats.objects.patterns import pattern_filter

    if resolve_key is None and hasattr(args, "db"):
        resolve_key = partial(_certificates_in_index, args)
    return pattern_filter(**given, options=options, resolve_key=resolve_key)


def _certificates_in_index(args: Namespace, key: str) -> list[str]:
    from nlc2index.cli.index_options import open_index

    with open_index(args) as index:
        return [graph_class.certificate for graph_class in index.classes(key=key)]
