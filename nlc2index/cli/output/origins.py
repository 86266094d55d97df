"""Says where a graph came from, as JSON fields or as a title."""

from collections.abc import Iterator, Mapping

from nlc2index.core.batch import Batch, PlacedGraph


def origin_fields(source: str, position: int, metadata: Mapping[str, object] | None) -> dict[str, object]:
    """Return the JSON fields that say where one graph came from."""
    return {"source": source, "position": position, "metadata": dict(metadata or {})}


def origins(batch: Batch) -> Iterator[dict[str, object]]:
    """Yield the `origin_fields` of each graph of a batch."""
    for index, position in enumerate(batch.positions):
        yield origin_fields(batch.source, position, batch.metadata[index] if batch.metadata else None)


def name_of(placed: PlacedGraph) -> str | None:
    """Return the graph's own name, if it has one."""
    return str(placed.metadata["name"]) if placed.metadata and "name" in placed.metadata else None


def title_of(placed: PlacedGraph) -> str:
    """Return the graph's source and position, after its own name if it has one."""
    place = f"{placed.source} #{placed.position}"
    name = name_of(placed)
    return place if name is None else f"{name} ({place})"
