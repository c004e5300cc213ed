"""The tables as they are today. Any change needs a migration in migrations/versions."""

from sqlalchemy import Column, DateTime, ForeignKey, Integer, MetaData, String, Table, Text, UniqueConstraint

metadata = MetaData()

lines = Table(
    "lines",
    metadata,
    Column("key", String(80), primary_key=True),
    Column("created_at", DateTime, nullable=False),
    Column("base", Text, nullable=False),  # a case file without events
    Column("clock", String(20), nullable=False),  # "real", "own", or "story" for the example that has one
    Column("request_key", String(64)),
    Column("opening", Integer, nullable=False),  # how many entries it was made with
    Column("head", Integer, nullable=False),  # the number of its last entry
    Column("epoch", String(32), nullable=False),  # changes when a restore replaces the log
)

# Rows are only ever added.
entries = Table(
    "entries",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("kind", String(20), nullable=False),
    Column("body", Text, nullable=False),
    Column("effect", Text, nullable=False),
    Column("who", String(200), nullable=False),
    Column("recorded_at", DateTime, nullable=False),
    Column("request_key", String(64)),
    Column("request_digest", String(64)),
    UniqueConstraint("line", "request_key", name="once_per_request"),
)

trials = Table(
    "trials",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("name", String(200), primary_key=True),
    Column("events", Text, nullable=False),
    Column("who", String(200), nullable=False),
)

accounts = Table(
    "accounts",
    metadata,
    Column("name", String(200), primary_key=True),
    Column("role", String(20), nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("session_key", String(64), nullable=False),  # renewing it signs the person out everywhere
)

tokens = Table(
    "tokens",
    metadata,
    Column("name", String(200), primary_key=True),
    Column("role", String(20), nullable=False),
    Column("token_hash", String(64), nullable=False),
)

secrets = Table(
    "secrets",
    metadata,
    Column("name", String(40), primary_key=True),
    Column("value", Text, nullable=False),
)
