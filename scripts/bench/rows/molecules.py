"""The library on labelled networkx graphs, beside itself without labels and beside the package canonaut."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

import networkx as nx

import nlc2index
from nlc2index.core.wording import counted
from scripts.bench import report
from scripts.bench.bench import Bench, timed
from scripts.bench.report import Result, Row, Target
from scripts.tools import MissingError

Molecule = Any
Certify = Callable[[Sequence[Molecule]], list[str]]

_SEED = 1
_MOLECULES = 4000
_CHECKED_STEP = 21
_ELEMENTS = {"C": 60, "O": 18, "N": 13, "S": 3, "F": 3, "Cl": 3}
"""How often each element stands outside a ring, in per cent."""
_VALENCES = {"C": 4, "O": 2, "N": 3, "S": 2, "F": 1, "Cl": 1}


def rows(bench: Bench) -> Iterator[Row]:
    """The library on molecules from networkx, conversion included, on one core."""
    yield Row("atoms", Target(2), partial(_beside_no_labels, bench))
    yield Row("atoms-and-bonds", Target(0.5), partial(_beside_canonaut, bench, _with_bonds, "bond"))
    yield Row("one-per-call", Target(0.5), partial(_beside_canonaut, bench, _one_per_call, "bond"))
    yield Row("one-per-call-atoms", Target(0.5), partial(_beside_canonaut, bench, _atoms_per_call, None))


def molecules(count: int, seed: int = _SEED) -> list[Molecule]:
    """Return graphs like small organic molecules, in fours: three graphs, and the first one shuffled."""
    rng = random.Random(seed)
    found: list[Molecule] = []
    while len(found) < count:
        three = [_molecule(rng, rng.randint(8, 32)) for _ in range(3)]
        found += [_shuffled(rng, graph) for graph in (*three, three[0])]
    return found[:count]


def _molecule(rng: random.Random, atoms: int) -> Molecule:
    """Grow a molecule of about so many atoms. Each step attaches an atom or a ring, or fuses a ring."""
    graph: Molecule = nx.Graph()
    graph.add_node(0, atom="C")
    while len(graph) < atoms and (free := [v for v in graph if _has_room(graph, v)]):
        v, step = rng.choice(free), rng.random()
        beside = [u for u in graph[v] if u in free and graph[v][u]["bond"] == "aromatic"]
        if step < 0.1 and beside:
            _add_ring(rng, graph, [v, beside[0]])
        elif step < 0.2:
            graph.add_edge(v, _add_ring(rng, graph, []), bond="single")
        else:
            (element,) = rng.choices(list(_ELEMENTS), list(_ELEMENTS.values()))
            graph.add_node(len(graph), atom=element)
            is_double = element in "CON" and not beside and rng.random() < 0.2
            graph.add_edge(v, len(graph) - 1, bond="double" if is_double else "single")
    return graph


def _has_room(graph: Molecule, v: int) -> bool:
    orders = {"single": 1, "aromatic": 1.3, "double": 2}
    used: float = sum(orders[bond["bond"]] for bond in graph[v].values())
    return used + 1 <= _VALENCES[graph.nodes[v]["atom"]]


def _add_ring(rng: random.Random, graph: Molecule, shared: list[int]) -> int:
    """Add an aromatic ring that has these atoms in common with the molecule. Return its first new atom."""
    new = range(len(graph), len(graph) + rng.choice([5, 6, 6, 6]) - len(shared))
    graph.add_nodes_from((v, {"atom": "N" if rng.random() < 0.1 else "C"}) for v in new)
    nx.add_cycle(graph, [*shared, *new], bond="aromatic")
    return new[0]


def _shuffled(rng: random.Random, graph: Molecule) -> Molecule:
    old_at = rng.sample(list(graph), len(graph))
    new_of = {old: new for new, old in enumerate(old_at)}
    copy: Molecule = nx.Graph()
    copy.add_nodes_from((new, graph.nodes[old]) for new, old in enumerate(old_at))
    copy.add_edges_from((new_of[u], new_of[v], bond) for u, v, bond in graph.edges(data=True))
    return copy


def _without_labels(graphs: Sequence[Molecule]) -> list[str]:
    return nlc2index.certificates(graphs, [], edge_label=[], jobs=1)


def _with_atoms(graphs: Sequence[Molecule]) -> list[str]:
    return nlc2index.certificates(graphs, "atom", edge_label=[], jobs=1)


def _with_bonds(graphs: Sequence[Molecule]) -> list[str]:
    return nlc2index.certificates(graphs, "atom", edge_label="bond", jobs=1)


def _one_per_call(graphs: Sequence[Molecule]) -> list[str]:
    return [nlc2index.certificate(graph, "atom", edge_label="bond") for graph in graphs]


def _atoms_per_call(graphs: Sequence[Molecule]) -> list[str]:
    return [nlc2index.certificate(graph, "atom", edge_label=[]) for graph in graphs]


def _by_canonaut(graphs: Sequence[Molecule]) -> list[bytes]:
    """Return canonaut's forms, with the atoms as colours. It has no edge labels."""
    from canonaut import canonize  # type: ignore[import-untyped, import-not-found, unused-ignore]

    return [canonize(graph, colors=dict(graph.nodes(data="atom"))).canonical_bytes() for graph in graphs]


def _beside_no_labels(bench: Bench) -> Result:
    graphs = molecules(_MOLECULES)
    return _compared(bench, graphs, _with_atoms, None, "without labels", _without_labels)


def _beside_canonaut(bench: Bench, ours: Certify, edge_label: str | None) -> Result:
    if find_spec("canonaut") is None:
        raise MissingError("canonaut is not installed")
    return _compared(bench, molecules(_MOLECULES), ours, edge_label, "canonaut", _by_canonaut)


def _compared(
    bench: Bench,
    graphs: Sequence[Molecule],
    ours: Certify,
    edge_label: str | None,
    peer_name: str,
    peer: Callable[[Sequence[Molecule]], object],
) -> Result:
    bench.ready()
    fault = _fault(graphs, ours(graphs), edge_label)
    calls = range(int(bench.peer_seconds / timed(partial(peer, graphs)).wall) + 1)

    def repeated(side: Callable[[Sequence[Molecule]], object]) -> None:
        for _ in calls:
            side(graphs)

    our_time, peer_time = bench.medians(
        partial(timed, partial(repeated, ours)), partial(timed, partial(repeated, peer))
    )
    return Result(
        our_time / peer_time,
        f"{len(graphs):,} molecules, {counted(len(calls), 'time')}",
        report.seconds(our_time),
        f"{peer_name} {report.seconds(peer_time)}",
        fault,
    )


def _fault(graphs: Sequence[Molecule], certificates: Sequence[str], edge_label: str | None) -> str | None:
    """Check that copies share a certificate, and by networkx that a sample of these hold their molecules."""
    if len(certificates) != len(graphs) or certificates[::4] != certificates[3::4]:
        return "a shuffled copy has another certificate"
    same_atom = nx.isomorphism.categorical_node_match("atom", None)
    same_bond = nx.isomorphism.categorical_edge_match(edge_label, None) if edge_label else None
    for graph, certificate in zip(graphs[::_CHECKED_STEP], certificates[::_CHECKED_STEP], strict=True):
        decoded = nlc2index.from_certificate(certificate, "atom", edge_label="bond")
        if not nx.is_isomorphic(graph, decoded, same_atom, same_bond):
            return "a certificate does not decode to its molecule"
    return None
