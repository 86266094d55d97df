"""Add the tables in which `compute` stores fields. They start empty, so no class is read or written."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_COUNT = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_UNBOUNDED: Any = sa.Double().with_variant(sa.Integer(), "sqlite")

_FACTS: dict[str, Any] = {
    **dict.fromkeys(("vertices", "edges", "min_degree", "max_degree"), _COUNT),
    **dict.fromkeys(("connected", "prime"), sa.Boolean),
}
_FIELDS: dict[str, Any] = {
    "loops": _COUNT,
    "components": _COUNT,
    "regular": sa.Boolean,
    "bipartite": sa.Boolean,
    "eulerian": sa.Boolean,
    "planar": sa.Boolean,
    "triangles": _COUNT,
    "girth": _UNBOUNDED,
    "radius": _UNBOUNDED,
    "diameter": _UNBOUNDED,
    "connectivity": _COUNT,
    "edge_connectivity": _COUNT,
    "clique_number": _COUNT,
    "independence_number": _COUNT,
    "chromatic_number": _COUNT,
    "automorphisms": _UNBOUNDED,
    "orbit_count": _COUNT,
    "vertex_transitive": sa.Boolean,
    "modular_width": _COUNT,
    "directed": sa.Boolean,
    "acyclic": sa.Boolean,
    "strongly_connected": sa.Boolean,
}


def upgrade() -> None:
    _create_profiles()
    _create_class_profiles()
    op.create_table("profile_state", _required("generation", _COUNT))
    op.execute("INSERT INTO profile_state (generation) VALUES (0)")
    _create_views()


def _required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, autoincrement=False)


def _create_profiles() -> None:
    op.create_table(
        "profiles",
        *(_required(name, _COUNT) for name in ("id", "class_count", "checksum")),
        _required("kind", sa.Text),
        *(_required(name, kind) for name, kind in _FACTS.items()),
        *(sa.Column(name, kind) for name, kind in _FIELDS.items()),
        sa.Column("automorphisms_digits", sa.Text),
        sa.PrimaryKeyConstraint("id", name="profiles_pkey"),
    )
    for column in ("checksum", "kind", *_FACTS, *_FIELDS):
        op.create_index(f"profiles_by_{column}", "profiles", [column])


def _create_class_profiles() -> None:
    op.create_table(
        "class_profiles",
        _required("class_id", _COUNT),
        _required("profile_id", _COUNT),
        sa.PrimaryKeyConstraint("class_id", name="class_profiles_pkey"),
    )
    op.create_index("class_profiles_by_profile_id", "class_profiles", ["profile_id"])


def _create_views() -> None:
    """Append the fields to `class_list`, so that a user's views on it go on working, and add `class_fields`.

    That one has no binary column, which Datasette cannot show in a view.
    """
    if op.get_bind().dialect.name == "sqlite":
        op.execute("DROP VIEW IF EXISTS class_list")
        create, digits = "CREATE", "lower(hex(c.digest))"
    else:
        create, digits = "CREATE OR REPLACE", "encode(c.digest, 'hex')"
    key = f"'k' || (SELECT certificate_format FROM index_info) || '-' || {digits}"
    fields = ", ".join(f"p.{name}" for name in (*_FIELDS, "automorphisms_digits"))
    facts = "c.kind, c.vertices, c.edges, c.min_degree, c.max_degree, c.connected, c.prime, c.member_count"
    tables = """classes AS c
LEFT JOIN class_profiles AS l ON l.class_id = c.id
LEFT JOIN profiles AS p ON p.id = l.profile_id"""
    op.execute(
        f"""{create} VIEW class_list AS
SELECT c.id, {key} AS key, {facts}, c.digest, c.certificate, {fields}
FROM {tables}"""
    )
    op.execute(
        f"""CREATE VIEW class_fields AS
SELECT c.id, {key} AS key, {facts}, {fields}, c.certificate
FROM {tables}"""
    )
