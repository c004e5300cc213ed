"""Prints the tables of docs/performance.md. Name some parts to run only those."""

import os
import platform
import sys

from benchmarks import growth, kills, load, orders, peers, scaling, screen, signals, solving, year
from benchmarks.plant import trials

PARTS = {
    "solving": solving.report,
    "release": solving.beside_the_release,
    "proofs": solving.proofs,
    "ratio": solving.ratio,
    "scaling": scaling.report,
    "peers": peers.report,
    "screen": screen.report,
    "load": load.report,
    "beside": load.beside_a_long_search,
    "growth": growth.report,
    "orders": orders.report,
    "plant": trials.single_orders,
    "month": trials.books,
    "signals": signals.report,
    "year": year.report,
    "upgrade": year.upgrade,
    "kills": kills.report,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"No such part: {', '.join(unknown)}. Use any of: {', '.join(PARTS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}")
    for name in sys.argv[1:] or PARTS:
        print(f"\n## {name}\n\n{PARTS[name]()}", flush=True)
