"""Machines that report for themselves.

    sources/ (readings) → tracker (parts, cycles, stops) → link (one connection) → hub → counts, questions, offers

Times are Unix seconds throughout. Nothing is ever written to a machine.
"""

from dashboard.signals.counts import counting_links, is_from_machine
from dashboard.signals.demo.line import start_demo
from dashboard.signals.demo.machines import Behaviour, Simulation
from dashboard.signals.drafts import SourceDraft
from dashboard.signals.hub import Hub
from dashboard.signals.link import Link, SourceKey
from dashboard.signals.measured_figures import (
    StateOffer,
    reliability_events,
    reliability_offers,
    state_events,
    state_offers,
)
from dashboard.signals.questions import Finding
from dashboard.signals.settings import EXAMPLES, KINDS, SECRETS, Server, Source, SourceKind
from dashboard.signals.sources.common import MOST_ITEMS, Item, Signal
from dashboard.signals.tracker import CountKind, MachineStatus, MachineStop
