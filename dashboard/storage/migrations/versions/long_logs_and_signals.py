"""Tables for long logs, machine signals, remembered inputs and sign-outs."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _line() -> sa.Column[str]:
    return sa.Column("line", sa.String(80), sa.ForeignKey("lines.key"), primary_key=True)


def upgrade() -> None:
    op.add_column("lines", sa.Column("packed", sa.Integer, nullable=False, server_default="0"))
    op.create_table(
        "packs",
        _line(),
        sa.Column("last", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("first", sa.Integer, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "checkpoints",
        _line(),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("made_by", sa.String(64), nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "sources",
        _line(),
        sa.Column("machine", sa.String(100), primary_key=True),
        sa.Column("unit", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("settings", sa.Text, nullable=False),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("checkpoint", sa.Text, nullable=False),
        sa.Column("who", sa.String(200), nullable=False),
    )
    op.create_table(
        "stops",
        _line(),
        sa.Column("machine", sa.String(100), primary_key=True),
        sa.Column("unit", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("since", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("until", sa.BigInteger, nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
    )
    op.create_index("stops_by_end", "stops", ["line", "until"])
    op.create_table(
        "remembered", sa.Column("key", sa.String(400), primary_key=True), sa.Column("value", sa.Text, nullable=False)
    )
    op.create_table(
        "sign_outs", sa.Column("cookie", sa.String(64), primary_key=True), sa.Column("at", sa.DateTime, nullable=False)
    )
