"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "lines",
        sa.Column("key", sa.String(80), primary_key=True),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("base", sa.Text, nullable=False),
        sa.Column("clock", sa.String(20), nullable=False),
        sa.Column("request_key", sa.String(64)),
        sa.Column("opening", sa.Integer, nullable=False),
        sa.Column("head", sa.Integer, nullable=False),
        sa.Column("epoch", sa.String(32), nullable=False),
    )
    op.create_table(
        "entries",
        sa.Column("line", sa.String(80), sa.ForeignKey("lines.key"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("effect", sa.Text, nullable=False),
        sa.Column("who", sa.String(200), nullable=False),
        sa.Column("recorded_at", sa.DateTime, nullable=False),
        sa.Column("request_key", sa.String(64)),
        sa.Column("request_digest", sa.String(64)),
        sa.UniqueConstraint("line", "request_key", name="once_per_request"),
    )
    op.create_table(
        "trials",
        sa.Column("line", sa.String(80), sa.ForeignKey("lines.key"), primary_key=True),
        sa.Column("name", sa.String(200), primary_key=True),
        sa.Column("events", sa.Text, nullable=False),
        sa.Column("who", sa.String(200), nullable=False),
    )
    op.create_table(
        "accounts",
        sa.Column("name", sa.String(200), primary_key=True),
        sa.Column("role", sa.String(20), nullable=False),
        sa.Column("password_hash", sa.Text, nullable=False),
        sa.Column("session_key", sa.String(64), nullable=False),
    )
    op.create_table(
        "tokens",
        sa.Column("name", sa.String(200), primary_key=True),
        sa.Column("role", sa.String(20), nullable=False),
        sa.Column("token_hash", sa.String(64), nullable=False),
    )
    op.create_table(
        "secrets", sa.Column("name", sa.String(40), primary_key=True), sa.Column("value", sa.Text, nullable=False)
    )
