"""Tables for the receivers of alerts, and for the troubles that they have been told of."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "receivers",
        sa.Column("name", sa.String(200), primary_key=True),
        sa.Column("settings", sa.Text, nullable=False),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("who", sa.String(200), nullable=False),
    )
    op.create_table(
        "alerts", sa.Column("key", sa.String(400), primary_key=True), sa.Column("state", sa.Text, nullable=False)
    )
