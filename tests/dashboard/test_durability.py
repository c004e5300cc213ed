"""The server is killed at random moments while it writes."""

import multiprocessing
import os
import random
import sys
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from http.client import HTTPException

from dashboard.storage.database import Database, database_url
from dashboard.storage.logs import Logs
from dashboard.web.serving import Options, run
from tests.harness import call

KILLS = 50


def serve(folder, pipe):
    """The real server, less the second that each start would spend on imports."""
    sys.stdout = type(
        "Announcer",
        (),
        {"write": lambda _, text: "http" in text and pipe.send(text.split()[3]), "flush": lambda _: None},
    )()
    run(Database(database_url(folder, None)), "127.0.0.1", 0, Options(), open_browser=False)


def test_every_confirmed_event_is_there_once(tmp_path):
    context = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
    multiprocessing.set_forkserver_preload(["dashboard.web.serving", __name__])
    rng, confirmed = random.Random(1), {}
    next_of = {"a": 0, "b": 0, "c": 0}

    def write(url, writer, wrote):
        with suppress(OSError, HTTPException, ValueError):
            while True:
                # After a kill this is the request that got no answer, sent again under the same key.
                name = f"{writer}{next_of[writer]}"
                event = {"type": "count", "produced": next_of[writer], "note": name}
                confirmed[name] = call(f"{url}/api/v1/lines/bearing-rings/events", event, {"Idempotency-Key": name})[
                    "entry"
                ]
                next_of[writer] += 1
                wrote.set()

    for _ in range(KILLS):
        ours, theirs = context.Pipe()
        server = context.Process(target=serve, args=(tmp_path, theirs))
        server.start()
        assert ours.poll(60)
        url, wrote = ours.recv(), threading.Event()
        writers = [threading.Thread(target=write, args=(url, writer, wrote)) for writer in next_of]
        for writer in writers:
            writer.start()
        answered = wrote.wait(60)
        time.sleep(rng.uniform(0, 0.05))
        server.kill()
        server.join()
        for writer in writers:
            writer.join()
        assert answered

    with closing(Database(database_url(tmp_path, None))) as database:
        log = Logs(database).between("bearing-rings", 1, 10**6)
    assert len(confirmed) >= KILLS
    assert confirmed.items() <= {entry.body["note"]: entry.number for entry in log}.items()
    assert set(Counter(entry.body["note"] for entry in log).values()) == {1}
    assert [entry.number for entry in log] == list(range(2, len(log) + 2))
