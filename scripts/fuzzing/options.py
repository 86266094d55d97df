"""The options with which the fuzzer reads its inputs."""

from nlc2index.formats.options import ReadOptions
from nlc2index.formats.registry import INPUT_FORMATS

LIMITS = {"max_vertices": 300, "max_edges": 5000}


def random_options(rng):
    """Return options that are mostly the defaults."""

    def sometimes(*values):
        return rng.choice(values) if rng.random() < 0.08 else None

    simplify = rng.random() < 0.25
    return ReadOptions(
        format=sometimes(*INPUT_FORMATS),
        label=rng.choice((None, "auto", "auto", "name")),
        edge_label=None if simplify else rng.choice((None, None, "auto", "auto", "weight")),
        simplify=simplify,
        directed=rng.random() < 0.2,
        multigraph=rng.random() < 0.2,
        skip_bad=rng.random() < 0.5,
        encoding=sometimes("cp1251", "utf-16", "shift_jis"),
        header=sometimes(True, False),
        columns=sometimes("1", "2,3", "1,2,3", "source,target"),
        delimiter=sometimes(",", "tab", "blank", "["),
        **LIMITS,
    )
