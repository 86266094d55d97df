"""Exact, stable graph certificates and an index in which isomorphism is a lookup.

The names in `__all__` are the public library. Each is imported on first use, so that a command starts fast.
"""

from typing import TYPE_CHECKING

__version__ = "1.2.0"

_NAMES_IN = {
    "core.errors": "DatabaseError InputError Nlc2IndexError NotNlc2Error SetupError TimeLimitError",
    "proofs.expression": "Expression",
    "index": "Index",
    "index.results": (
        "CollectionStats Comparison Computed Disagreement GraphClass Ingested Match Member Removed SizeStats"
        " Stats StoredField"
    ),
    "library.bulk": "certificates class_ids dedup",
    "library.columns": "dense_batch keys",
    "library.certifying": (
        "canonical_form canonical_order certificate certificate_key from_certificate"
        " is_isomorphic isomorphism parse_graph"
    ),
    "library.closures": "closure",
    "library.decompositions": (
        "bijoin_decomposition modular_decomposition rho_free_decomposition split_decomposition"
    ),
    "library.pictures": "draw figure",
    "library.files": "read_graphs write_graphs",
    "library.generating": "generate",
    "library.measuring": "fields invariants",
    "library.querying": "measure select summary",
    "fields.table": "Field",
    "queries.summary": "FieldSummary",
    "library.proofs": (
        "automorphism_count automorphism_generators is_nlc2 nlc2_expression obstruction orbits"
    ),
    "web.server": "serve",
}
_HOME_OF = {name: f"{__name__}.{module}" for module, names in _NAMES_IN.items() for name in names.split()}

if TYPE_CHECKING:
    from nlc2index.core.errors import DatabaseError as DatabaseError
    from nlc2index.core.errors import InputError as InputError
    from nlc2index.core.errors import Nlc2IndexError as Nlc2IndexError
    from nlc2index.core.errors import NotNlc2Error as NotNlc2Error
    from nlc2index.core.errors import SetupError as SetupError
    from nlc2index.core.errors import TimeLimitError as TimeLimitError
    from nlc2index.fields.table import Field as Field
    from nlc2index.index import Index as Index
    from nlc2index.index.results import CollectionStats as CollectionStats
    from nlc2index.index.results import Comparison as Comparison
    from nlc2index.index.results import Computed as Computed
    from nlc2index.index.results import Disagreement as Disagreement
    from nlc2index.index.results import GraphClass as GraphClass
    from nlc2index.index.results import Ingested as Ingested
    from nlc2index.index.results import Match as Match
    from nlc2index.index.results import Member as Member
    from nlc2index.index.results import Removed as Removed
    from nlc2index.index.results import SizeStats as SizeStats
    from nlc2index.index.results import Stats as Stats
    from nlc2index.index.results import StoredField as StoredField
    from nlc2index.library.bulk import certificates as certificates
    from nlc2index.library.bulk import class_ids as class_ids
    from nlc2index.library.bulk import dedup as dedup
    from nlc2index.library.certifying import canonical_form as canonical_form
    from nlc2index.library.certifying import canonical_order as canonical_order
    from nlc2index.library.certifying import certificate as certificate
    from nlc2index.library.certifying import certificate_key as certificate_key
    from nlc2index.library.certifying import from_certificate as from_certificate
    from nlc2index.library.certifying import is_isomorphic as is_isomorphic
    from nlc2index.library.certifying import isomorphism as isomorphism
    from nlc2index.library.certifying import parse_graph as parse_graph
    from nlc2index.library.closures import closure as closure
    from nlc2index.library.columns import dense_batch as dense_batch
    from nlc2index.library.columns import keys as keys
    from nlc2index.library.decompositions import bijoin_decomposition as bijoin_decomposition
    from nlc2index.library.decompositions import modular_decomposition as modular_decomposition
    from nlc2index.library.decompositions import rho_free_decomposition as rho_free_decomposition
    from nlc2index.library.decompositions import split_decomposition as split_decomposition
    from nlc2index.library.files import read_graphs as read_graphs
    from nlc2index.library.files import write_graphs as write_graphs
    from nlc2index.library.generating import generate as generate
    from nlc2index.library.measuring import fields as fields
    from nlc2index.library.measuring import invariants as invariants
    from nlc2index.library.pictures import draw as draw
    from nlc2index.library.pictures import figure as figure
    from nlc2index.library.proofs import automorphism_count as automorphism_count
    from nlc2index.library.proofs import automorphism_generators as automorphism_generators
    from nlc2index.library.proofs import is_nlc2 as is_nlc2
    from nlc2index.library.proofs import nlc2_expression as nlc2_expression
    from nlc2index.library.proofs import obstruction as obstruction
    from nlc2index.library.proofs import orbits as orbits
    from nlc2index.library.querying import measure as measure
    from nlc2index.library.querying import select as select
    from nlc2index.library.querying import summary as summary
    from nlc2index.proofs.expression import Expression as Expression
    from nlc2index.queries.summary import FieldSummary as FieldSummary
    from nlc2index.web.server import serve as serve
else:
    __all__ = sorted(_HOME_OF)

    # Python binds a subpackage here when it is first imported, and `fields` would hide the function of that
    # name. So it is imported now, which costs next to nothing, and its name is freed.
    __import__(f"{__name__}.fields")
    globals().pop("fields", None)

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(__import__(_HOME_OF[name], fromlist=[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
