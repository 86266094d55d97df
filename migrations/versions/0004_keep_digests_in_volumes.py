"""Keep SQLite's index on digests in volumes of 2²³ class ids, each of which may have a filter.

The index is built again, which takes a second or two for each million classes. PostgreSQL's stays as it is.
"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    if op.get_bind().dialect.name != "sqlite":
        return
    op.execute("DROP INDEX IF EXISTS classes_by_digest")
    op.execute("CREATE INDEX classes_by_digest ON classes (id >> 23, digest)")
    _describe_volumes()
    op.create_table(
        "digest_filters",
        sa.Column("volume", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("last_class_id", sa.Integer, nullable=False),
        sa.Column("stamp", sa.Integer, nullable=False),
        sa.Column("bits", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("volume", name="digest_filters_pkey"),
    )


def _describe_volumes() -> None:
    """Tell the planner that volumes are few. It then tries each of them for a user's `WHERE digest = …`."""
    op.execute("ANALYZE sqlite_master")  # this makes the table of statistics, and measures nothing
    op.execute("INSERT INTO sqlite_stat1 VALUES ('classes', 'classes_by_digest', '1048576 1048576 1')")
