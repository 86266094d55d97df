"""The public surface is kept for ever. `surface.txt` may gain lines; none of its lines may change or go.

After adding to the surface, run `python -m tests.manual.test_surface` to rewrite the file.
"""

import dataclasses
import inspect
import subprocess
import sys
from pathlib import Path

import nlc2index
from nlc2index import cluster
from nlc2index.cli import commands, parsing
from nlc2index.decomposition.public import views
from nlc2index.formats.options import ReadOptions
from nlc2index.index import results
from nlc2index.index.query.filters import Filters
from nlc2index.library.files import Reading

PINNED = Path(__file__).with_name("surface.txt")

TREE_TYPES = (
    views.ModularDecomposition,
    views.BipartitiveDecomposition,
    views.RhoFreeDecomposition,
    views.Node,
)
RESULT_TYPES = [value for value in vars(results).values() if dataclasses.is_dataclass(value)]


def lines_of(name, value):
    """A line for the object, and one for each of its methods and parameters."""
    yield name
    if inspect.isclass(value) and issubclass(value, Exception):
        yield from (f"{name} is a {base.__name__}" for base in value.__bases__)
    elif inspect.isclass(value):
        made_by_callers = ["__init__"] if value is nlc2index.Index else []
        for attribute in made_by_callers + [attribute for attribute in dir(value) if attribute[0] != "_"]:
            yield from lines_of(f"{name}.{attribute}", getattr(value, attribute))
    elif inspect.isfunction(value):
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            where = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else place
            if parameter.name != "self":
                yield f"{name} [{where}] {parameter.replace(annotation=parameter.empty)}"


def result_lines():
    """The types that callers are given but never import: their fields, in order, and their methods."""
    for kind in RESULT_TYPES:
        for place, field in enumerate(dataclasses.fields(kind)):
            yield f"result {kind.__name__} [{place}] {field.name}"
    for kind in TREE_TYPES:
        yield from lines_of(f"result {kind.__name__}", kind)
    yield from (
        f"result Decomposition.{name}"
        for name in vars(nlc2index.modular_decomposition("A_"))
        if name[0] != "_"
    )


def keyword_lines():
    """The names behind `**filters`, `**reading`, `**options` and `**read_options`."""
    yield from (f"**filters {name}" for name in Filters.__annotations__)
    yield from (f"**reading {name}={default!r}" for name, default in ReadOptions()._asdict().items())
    yield from (f"**options {name}" for name in Reading.__annotations__)


def error_lines():
    """The attributes of an InputError that say where and why."""
    error = nlc2index.InputError("cause", "source", 1)
    yield from (
        f"nlc2index.InputError.{name}"
        for name in dir(error)
        if name not in dir(ValueError) and name[0] != "_"
    )


def surface():
    for module in (nlc2index, cluster):
        for name in module.__all__:
            yield from lines_of(f"{module.__name__}.{name}", getattr(module, name))
    for name in commands.NAMES:
        yield from (f"nlc2index {name} {flag}" for flag in sorted(parsing.parser_of(name).flags))
    yield from result_lines()
    yield from keyword_lines()
    yield from error_lines()


def test_the_surface_is_as_pinned():
    pinned, found = set(PINNED.read_text(encoding="utf-8").splitlines()), set(surface())
    assert sorted(pinned - found) == [], "these were released, and must stay"
    assert sorted(found - pinned) == [], "these are new: pin them if they are meant to be public"


def test_type_checkers_see_every_name():
    source = inspect.getsource(nlc2index)
    assert [name for name in nlc2index.__all__ if f" {name} as {name}" not in source] == []


def test_certificate_is_the_function_whatever_is_imported_first():
    script = "import nlc2index.canon.keys, nlc2index; print(nlc2index.certificate('A_'))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout == "v1:S(2v)\n"


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()), encoding="utf-8")
