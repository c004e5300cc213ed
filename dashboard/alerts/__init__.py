"""Alerts that reach a phone.

    lookout (what is wrong now) → watch (who is owed which message) → post (a thread for each receiver) → sending

Times are Unix seconds throughout. A receiver's address is a secret: it goes into no page, log or error text.
"""

from dashboard.alerts.addresses import Channel, Destination
from dashboard.alerts.centre import Alerts
from dashboard.alerts.post import Delivery
from dashboard.alerts.receivers import KINDS, USUAL_WAITS, Kind, QuietHours, Receiver, StoredReceiver
from dashboard.alerts.watch import Incident

__all__ = [
    "KINDS",
    "USUAL_WAITS",
    "Alerts",
    "Channel",
    "Delivery",
    "Destination",
    "Incident",
    "Kind",
    "QuietHours",
    "Receiver",
    "StoredReceiver",
]
