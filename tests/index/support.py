"""Graphs whose classes are known without the package, and plain views of an index."""

import functools
import subprocess
import sys
import time
from dataclasses import astuple
from pathlib import Path

import networkx as nx
from sqlalchemy import NullPool, create_engine

from nlc2index import DatabaseError, Index
from scripts import families

_SMALL_COMMITS = """
import sys
from nlc2index.cli import main
from nlc2index.index.ingest import writer
writer.FULL, writer.PATIENCE = 2, 0.01
sys.exit(main())
"""


@functools.cache
def atlas(least=0, most=6):
    """One graph6 record for each class of graphs on so many vertices."""
    graphs = (graph for graph in nx.graph_atlas_g() if least <= len(graph) <= most)
    return tuple(nx.to_graph6_bytes(graph, header=False).decode().strip() for graph in graphs)


def text_of(records):
    return "".join(f"{record}\n" for record in records)


def shuffled(records, seed=1):
    """The same graphs, each with its vertices in another order."""
    return families.shuffled(text_of(records).encode(), seed).decode().split()


def write(name, records):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text_of(records))
    return name


def sql(db, statement):
    """The rows of one statement, run as a user's own program would."""
    url = db.replace("postgresql:", "postgresql+psycopg:") if "://" in db else f"sqlite:///{db}"
    with create_engine(url, poolclass=NullPool).begin() as connection:
        result = connection.exec_driver_sql(statement)
        return [tuple(row) for row in result] if result.returns_rows else None


def contents(index):
    """Everything that an index says, in a form that does not depend on the order of ingests."""
    found = [(astuple(one)[:-2], sorted(map(repr, one.members))) for one in index.classes(members=None)]
    return found, index.stats()


def sizes(index):
    """The graphs and classes of an index, which must pass its check."""
    assert index.check() == []
    stats = index.stats()
    return stats.graphs, stats.classes


def start(*arguments, prelude="", **options):
    """A command in a process of its own, which runs the prelude and commits each batch at once."""
    command = [sys.executable, "-c", prelude + _SMALL_COMMITS, *map(str, arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(command, text=True, **{**pipes, **options})


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def graphs_in(db):
    try:
        with Index(db, create=False) as index:
            return index.stats().graphs
    except DatabaseError:
        return 0
