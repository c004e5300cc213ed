"""The database: lines, their logs, saved trials and accounts."""

from dashboard.storage.accounts import COOKIE_LIFETIME, Accounts
from dashboard.storage.backup import back_up
from dashboard.storage.copies import privacy_warning
from dashboard.storage.database import Database, Use, data_folder, database_url, place_of, put
from dashboard.storage.entries import ClockKind, Entry, EntryKind, Head, Request
from dashboard.storage.faults import Replaced
from dashboard.storage.health import Health
from dashboard.storage.logs import Logs
from dashboard.storage.nightly import Nightly
from dashboard.storage.remembered import Remembered
from dashboard.storage.schema import alerts, receivers, secrets, sources, stops
from dashboard.storage.sealed_columns import NO_SECRET, OPCUA_IDENTITY, seal_plain_secrets
