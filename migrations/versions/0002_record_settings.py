"""Record the settings with which each source was read.

From this revision on, a member may be a digraph, a multigraph or have edge labels. Release 1.0 would misread
such a member, and refuses the index because it does not know the revision. No row is rewritten, so the time
does not depend on the size of the index.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("sources", sa.Column("settings", sa.Text))
