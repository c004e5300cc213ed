"""Discrete counts, components and conditions, from an agent on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from dashboard.signals.sources import mtconnect
from dashboard.signals.sources.common import Observation
from tests.dashboard.signals.recorder import Recorder

PROBE = """<MTConnectDevices><Devices><Device id="d" name="Press">
<DataItems><DataItem id="up" type="AVAILABILITY"/></DataItems>
<Components>
  <Controller id="c"><DataItems>
    <DataItem id="control_up" type="AVAILABILITY"/><DataItem id="run" type="EXECUTION"/>
    <DataItem id="logic" type="LOGIC_PROGRAM" category="CONDITION"/>
    <DataItem id="each" type="PART_COUNT" discrete="true"/>
    <DataItem id="each_old" type="PART_COUNT" representation="DISCRETE"/>
    <DataItem id="total" type="PART_COUNT"/></DataItems></Controller>
  <Loader id="l"><DataItems>
    <DataItem id="loader_up" type="AVAILABILITY"/><DataItem id="jam" type="SYSTEM" category="CONDITION"/>
  </DataItems></Loader>
</Components></Device></Devices></MTConnectDevices>"""
TAGS = {"run": "Execution", "each": "PartCount", "each_old": "PartCountDiscrete", "total": "PartCount"}
GONE = "UNAVAILABLE"


class Agent:
    """It keeps repeated values, and its buffer holds the last `size`."""

    def __init__(self):
        self.instance, self.size, self._lock = 0, 100, threading.RLock()
        self.restart()

    def restart(self, *said):
        with self._lock:
            self.instance, self._seen = self.instance + 1, []
            self.say(*((item, GONE) for item in TAGS), ("up", "AVAILABLE"), ("run", "ACTIVE"), *said)

    def say(self, *said):
        """Each is an item and its value, or an item and a condition's tag with its attributes."""
        with self._lock:
            for item, value in said:
                tag, value = (value, "") if item in ("logic", "jam") else (TAGS.get(item, "Availability"), value)
                facts = f'dataItemId="{item}" sequence="{len(self._seen) + 1}" timestamp="2025-06-02T06:00:00Z"'
                self._seen.append((item, f"<{tag} {facts}>{value}</{tag.split()[0]}>"))

    def answer(self, path):
        url = urlsplit(path)
        if url.path == "/probe":
            return PROBE
        with self._lock:
            query, last = {name: int(value) for name, value in parse_qsl(url.query)}, len(self._seen)
            first = max(1, last - self.size + 1)
            page, following = dict(self._seen).items(), last + 1
            if url.path == "/sample":
                if not first <= (start := query.get("from", first)) <= following:
                    return '<MTConnectError><Error errorCode="OUT_OF_RANGE"/></MTConnectError>'
                page = self._seen[start - 1 :][: query["count"]]
                following = start + len(page)
            header = f'<Header instanceId="{self.instance}" nextSequence="{following}" lastSequence="{last}"/>'
        body = "".join(element for _, element in page)
        return f'<MTConnectStreams>{header}<DeviceStream name="Press">{body}</DeviceStream></MTConnectStreams>'


@pytest.fixture
def agent(monkeypatch):
    monkeypatch.setattr(mtconnect, "POLL_S", 0.01)
    monkeypatch.setattr(mtconnect, "_PAGE", 3)
    agent = Agent()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(agent.answer(self.path).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        agent.source = {"kind": "mtconnect", "url": f"http://127.0.0.1:{server.server_port}"}
        yield agent
        server.shutdown()


@pytest.mark.parametrize("item", ["each", "each_old"])
def test_each_discrete_part_is_passed_on_once(agent, item):
    recorder, source = Recorder(), agent.source | {"count": item}
    agent.say((item, 9))
    with recorder.following(source):
        assert Observation("count", "0", increment=True) in recorder.readings
        agent.say(*[(item, 1)] * 60)
        recorder.gets("count", "0", *["1"] * 60)
        assert recorder.readings[-1] == Observation("count", "1", 1748844000, increment=True)
    agent.say(*[(item, 2)] * 4)
    with recorder.following(source):
        recorder.gets("count", "2", "2", "2", "2", "0")
    with recorder.following(source):
        recorder.gets("count", "0")


def test_a_discrete_count_is_live_while_the_device_is_available(agent):
    with Recorder().following(agent.source | {"count": "each"}) as recorder:
        agent.say(("loader_up", GONE), ("up", GONE), ("up", "AVAILABLE"), ("each", 1), ("each", GONE), ("each", 1))
        recorder.gets("count", "0", None, "0", "1", None, "1")
    agent.say(("up", GONE))
    with Recorder().following(agent.source | {"count": "each"}) as recorder:
        recorder.gets("count", None)


def test_discrete_parts_still_in_the_buffer_are_found_after_a_gap(agent):
    recorder, source = Recorder(), agent.source | {"count": "each"}
    with recorder.following(source):
        agent.size = 5
    agent.say(*(("each", n) for n in range(1, 9)))
    with recorder.following(source):
        recorder.gets("count", "4", "5", "6", "7", "8", "0")
        agent.size = 100
        agent.restart(("each", 8), ("each", 1), ("each", 2))  # the adapter repeats its last value
        recorder.gets("count", "4", "5", "6", "7", "8", "0", "1", "2", "0")


@pytest.mark.parametrize(
    ("settings", "first"),
    [({}, "700"), ({"count": "each", "count_kind": "total"}, "9"), ({"count_kind": "increments"}, "0")],
)
def test_a_total_is_preferred_and_the_setting_overrules_the_agent(agent, settings, first):
    agent.say(("total", 700), ("each", 9))
    with Recorder().following(agent.source | settings) as recorder:
        recorder.gets("count", first)


def test_an_availability_speaks_for_its_own_component(agent):
    with Recorder().following(agent.source) as recorder:
        agent.say(("loader_up", GONE), ("run", "READY"), ("control_up", GONE), ("control_up", "AVAILABLE"))
        agent.say(("loader_up", "AVAILABLE"), ("jam", "Fault"), ("loader_up", GONE))
        agent.say(("up", GONE), ("loader_up", "AVAILABLE"), ("total", 5))
        recorder.gets("count", None, "5")
        recorder.gets("state", "ACTIVE", "READY", None, "READY", "FAULT", "READY", None)


@pytest.mark.parametrize(
    ("conditions", "ended_by"),
    [
        (
            ['Fault conditionId="a" nativeCode="7"', 'Fault conditionId="b" nativeCode="7"', 'Normal conditionId="a"'],
            'Normal conditionId="b" nativeCode="7"',
        ),
        (['Fault conditionId="a"', 'Fault conditionId="b"', 'Normal conditionId="a"'], 'Warning conditionId="b"'),
        (['Fault nativeCode="7"', 'Normal nativeCode="8"'], 'Normal conditionId="7"'),
        (['Fault conditionId="a"', 'Fault nativeCode="7"'], "Normal"),
        (['Fault conditionId="a"'], 'Unavailable conditionId="z"'),
    ],
)
def test_a_fault_lasts_until_its_own_condition_ends(agent, conditions, ended_by):
    recorder = Recorder()
    with recorder.following(agent.source):
        agent.say(*(("logic", condition) for condition in conditions), ("jam", "Normal"), ("total", 1))
        recorder.gets("count", None, "1")
        recorder.gets("state", "ACTIVE", "FAULT")
    with recorder.following(agent.source):
        agent.say(("logic", ended_by))
        recorder.gets("state", "ACTIVE")
