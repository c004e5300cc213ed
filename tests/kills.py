"""Kills a real server at random moments while three gateways write to it, for a test and a benchmark."""

import math
import multiprocessing
import os
import pkgutil
import random
import sys
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from http.client import HTTPException
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from dashboard import pages
from dashboard.service import LineStore, log_replay
from dashboard.storage import Database, Logs, database_url, packs
from dashboard.web.serving import Options, run
from tests.harness import call

_LINE = "bearing-rings"


class Outcome(NamedTuple):
    confirmed: int
    lost: int  # confirmed, but missing or under another number
    doubled: int
    gaps: int
    unplayed: int  # price changes that are in the log, but not in the line as it is read


def serve(folder: Path, pipe: Any) -> None:
    """The real server, less the seconds that each start would spend on imports. It packs and makes checkpoints far more
    often than usual, so that kills hit those too.
    """
    packs.BATCH, packs.LOOSE, log_replay.STRIDE, log_replay.MOST_RECENT = 5, 60, 4, 8
    sys.stdout = SimpleNamespace(write=lambda text: "http" in text and pipe.send(text.split()[3]), flush=lambda: None)
    run(Database(database_url(folder, None), "serve"), "127.0.0.1", 0, Options(), open_browser=False)


def kill_while_writing(folder: Path, kills: int) -> Outcome:
    context: Any = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
    multiprocessing.set_forkserver_preload([__name__, *_pages()])
    rng, sent = random.Random(1), dict.fromkeys("abc", 0)
    confirmed: dict[str, int] = {}

    def write(url: str, writer: str, wrote: threading.Event) -> None:
        with suppress(OSError, HTTPException, ValueError):
            while True:  # after a kill, first the request that got no answer, under the same key
                name = f"{writer}{sent[writer]}"
                dearer = {"type": "price", "of": "tool", "percent": 0.01}
                event = {"type": "count", "produced": sent[writer]} if sent[writer] % 4 else dearer
                reply = call(f"{url}/api/v1/lines/{_LINE}/events", event | {"note": name}, {"Idempotency-Key": name})
                confirmed[name] = reply["entry"]
                sent[writer] += 1
                wrote.set()

    for _ in range(kills):
        ours, theirs = context.Pipe()
        server = context.Process(target=serve, args=(folder, theirs))
        server.start()
        try:
            if not ours.poll(120):
                raise RuntimeError("The server did not start.")
            url, wrote = ours.recv(), threading.Event()
            writers = [threading.Thread(target=write, args=(url, writer, wrote)) for writer in sent]
            for writer in writers:
                writer.start()
            if not wrote.wait(120):
                raise RuntimeError("The server took no event.")
            time.sleep(rng.uniform(0, 0.08))
        finally:
            server.kill()
            server.join()
        for writer in writers:
            writer.join()
    return _outcome(folder, confirmed)


def _outcome(folder: Path, confirmed: dict[str, int]) -> Outcome:
    with closing(Database(database_url(folder, None))) as database:
        log = (store := LineStore(Logs(database))).log(_LINE)
        entries = store.logs.between(_LINE, 0, log.head.number)
    ours = [entry for entry in entries if entry.who != "Example"]
    first, now = (line.machines[0].tool_price for line in (log.recent.base.line, log.timeline.situation.line))
    return Outcome(
        confirmed=len(confirmed),
        lost=len(confirmed.items() - {(entry.body["note"], entry.number) for entry in ours}),
        doubled=sum(times > 1 for times in Counter(entry.body["note"] for entry in ours).values()),
        gaps=log.head.number - len(entries),
        unplayed=sum(entry.body["type"] == "price" for entry in ours) - round(math.log(now / first, 1.0001)),
    )


def _pages() -> list[str]:
    return [module.name for module in pkgutil.walk_packages(pages.__path__, f"{pages.__name__}.")]
