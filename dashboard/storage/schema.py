"""The tables as they are today. Any change needs a migration in migrations/versions."""

from sqlalchemy import (
    BigInteger,
    Column,
    DateTime,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    UniqueConstraint,
)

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
    Column("packed", Integer, nullable=False, server_default="0"),  # the last entry that packing has looked at
)

# Rows never change. They leave only to go into `packs`.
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

# Counts that a replay can do without, compressed. A row holds the entries from `first` to `last`.
packs = Table(
    "packs",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("last", Integer, primary_key=True, autoincrement=False),
    Column("first", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# Only a shortcut for reading a long log: any row may be deleted, and no backup holds them.
checkpoints = Table(
    "checkpoints",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),  # how many events it has taken in
    Column("made_by", String(64), nullable=False),  # stands for the program, the time zone and the log's epoch
    Column("data", LargeBinary, nullable=False),
)

trials = Table(
    "trials",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("name", String(200), primary_key=True),
    Column("events", Text, nullable=False),
    Column("who", String(200), nullable=False),
)

sources = Table(
    "sources",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("machine", String(100), primary_key=True),
    Column("unit", Integer, primary_key=True, autoincrement=False),  # one of parallel machines; 0 is all of them
    Column("settings", Text, nullable=False),  # JSON, without secrets
    Column("secret", Text, nullable=False),  # JSON, sealed by the vault unless it is empty
    Column("checkpoint", Text, nullable=False),  # JSON: the counter, learnt cycles and dismissed questions
    Column("who", String(200), nullable=False),
)

# When the machines stood, as their sources reported it, in Unix seconds.
stops = Table(
    "stops",
    metadata,
    Column("line", ForeignKey("lines.key"), primary_key=True),
    Column("machine", String(100), primary_key=True),
    Column("unit", Integer, primary_key=True, autoincrement=False),
    Column("since", BigInteger, primary_key=True, autoincrement=False),
    Column("until", BigInteger, nullable=False),
    Column("kind", String(20), nullable=False),
    Index("stops_by_end", "line", "until"),
)

remembered = Table(
    "remembered",
    metadata,
    Column("key", String(400), primary_key=True),
    Column("value", Text, nullable=False),  # JSON
)

accounts = Table(
    "accounts",
    metadata,
    Column("name", String(200), primary_key=True),
    Column("role", String(20), nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("session_key", String(64), nullable=False),  # renewing it signs the person out everywhere
)

# Sign-ins that were ended by signing out, until their cookie would have expired anyway.
sign_outs = Table(
    "sign_outs", metadata, Column("cookie", String(64), primary_key=True), Column("at", DateTime, nullable=False)
)

tokens = Table(
    "tokens",
    metadata,
    Column("name", String(200), primary_key=True),
    Column("role", String(20), nullable=False),
    Column("token_hash", String(64), nullable=False),
)

secrets = Table(
    "secrets", metadata, Column("name", String(40), primary_key=True), Column("value", Text, nullable=False)
)

# Who is told of trouble.
receivers = Table(
    "receivers",
    metadata,
    Column("name", String(200), primary_key=True),
    Column("settings", Text, nullable=False),  # JSON, without secrets
    Column("secret", Text, nullable=False),  # sealed by the vault: its address
    Column("who", String(200), nullable=False),
)

# Troubles that last, and who has been told of them.
alerts = Table(
    "alerts",
    metadata,
    Column("key", String(400), primary_key=True),
    Column("state", Text, nullable=False),  # JSON
)
