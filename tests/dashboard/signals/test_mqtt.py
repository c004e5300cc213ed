"""Last wills, and tags that are chosen by name."""

import json
from contextlib import closing

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import mqtt
from dashboard.signals.sources.common import Observation
from dashboard.signals.sources.mqtt_publisher import Publisher
from tests.dashboard.signals.recorder import Recorder
from tests.dashboard.signals.servers import MqttMachine, needs_mosquitto, until

GONE = [("count", None), ("state", None)]
BY_PLACE = {"count": "gw", "state": "gw", "count_field": "values.0.v", "state_field": "values.1.v", "time_field": "ts"}
BY_NAME = BY_PLACE | {"count_field": "values[id=Saw.Cuts].v", "state_field": "values[id=Saw.On].v"}
T = 1_750_000_000


@pytest.fixture
def broker(tmp_path, monkeypatch):
    monkeypatch.setattr(mqtt, "_WAIT_S", 0.02)
    with closing(MqttMachine(tmp_path)) as broker:
        broker.start()
        yield broker


def publisher(bookmark=None, **settings):
    source = Source(**{"kind": "mqtt", "url": "mqtt://127.0.0.1", "count": "parts", "state": "state"} | settings)
    return Publisher(source, bookmark or {})


def said(reader, topic, payload, retained=False):
    return [reading[:2] for reading in reader.readings(topic, payload.encode(), retained=retained)]


def tags(*updates):
    """Each is a name, a value, and perhaps its second and quality."""

    def tag(name, value, second=0, good=True):
        return {"id": f"Saw.{name}", "v": value, "q": good, "t": (T + second) * 1000}

    return json.dumps({"ts": (T + 99) * 1000, "values": [tag(*update) for update in updates]})


@needs_mosquitto
@pytest.mark.parametrize(
    ("topic", "will", "settings"),
    [("plant/m1/state", "offline", {}), ("gateway", "bye", {"will_topic": "gateway", "will_text": "bye"})],
)
def test_a_lost_publisher_is_silent_until_its_next_message(broker, topic, will, settings):
    gateway = Client(CallbackAPIVersion.VERSION2)
    gateway.will_set(topic, will, 1)
    gateway.connect("127.0.0.1", broker.port)
    until(lambda: gateway.loop(0.02) or gateway.is_connected())
    broker.report(30, "running")
    with Recorder().following(broker.source | settings) as recorder:
        recorder.gets("state", "running")
        recorder.gets("count", "30")
        gateway.socket().close()
        recorder.gets("state", "running", None)
        broker.publish({"plant/m1/parts": "90"})
        recorder.gets("count", "30", None, "90")
        recorder.gets("state", "running", None, "running")


@pytest.mark.parametrize(
    ("settings", "topic", "payload", "readings"),
    [
        ({}, "parts", "Connection_Lost", GONE),
        ({}, "state", '"Disconnected"', GONE),
        ({"state_field": "mode"}, "state", "LOST", GONE),
        ({"state_field": "mode"}, "state", '{"mode": "offline"}', GONE),
        ({"state_field": "mode"}, "state", '{"online": false}', GONE),
        ({"state_field": "mode"}, "state", '{"printer": "offline"}', []),
        ({"state_field": "mode"}, "state", '{"mode": "idle", "status": "offline"}', [("state", "idle")]),
        ({"states": {"Offline": "idle"}}, "state", "offline", [("state", "offline")]),
        ({"states": {"offline": "idle"}, "will_topic": "gw"}, "gw", "offline", GONE),
        ({"will_topic": "gw"}, "gw", "0", GONE),
        ({"will_topic": "gw"}, "gw", "1", []),
        ({"will_text": '{"up": 0}'}, "state", '{"up":0}', GONE),
        ({"will_topic": "gw", "will_text": "0"}, "parts", "0", [("count", "0")]),
        ({"state": ""}, "parts", "offline", [("count", None)]),
        *(({}, "parts", count, [("count", count)]) for count in ("-32768", "0x1F", "00FF", "true", "false", "1E10")),
    ],
)
def test_what_is_a_last_will_and_what_is_a_value(settings, topic, payload, readings):
    assert said(publisher(**settings), topic, payload) == readings


def test_only_a_fresh_message_of_the_publisher_ends_the_silence():
    reader = publisher(will_topic="gw", power="meter")
    assert said(reader, "gw", "offline", retained=True) == GONE
    assert said(reader, "parts", "7", retained=True) == [("count", "7"), *GONE]
    assert said(reader, "state", "idle", retained=True) == []
    assert said(reader, "meter", "3") == [("power", "3")]
    assert said(reader, "gw", "online") == [("state", "idle")]
    assert said(reader, "parts", "8") == [("count", "8")]


def test_the_last_known_state_outlasts_a_restart_and_the_will_that_replaced_it():
    before = publisher()
    said(before, "state", "running")
    reader = publisher(before.bookmark)
    assert said(reader, "state", "offline", retained=True) == GONE
    assert said(reader, "parts", "8") == [("state", "running"), ("count", "8")]


@pytest.mark.parametrize("settings", [BY_NAME, BY_PLACE])
def test_a_tag_is_found_by_name_and_timed_by_its_own_time(settings):
    reader = publisher(**settings)
    assert said(reader, "gw", tags(("Cuts", 10), ("On", 1), ("Load", 40))) == [("count", "10"), ("state", "1")]
    assert said(reader, "gw", tags(("Load", 41))) == []
    message = tags(("Load", 42), ("Cuts", 11, 5), ("Cuts", 12, 9), ("On", 0, 7))
    assert reader.readings("gw", message.encode()) == [
        Observation("count", "11", T + 5),
        Observation("state", "0", T + 7),
        Observation("count", "12", T + 9),
    ]
    assert said(reader, "gw", tags(("Cuts", 0, 10, False), ("On", 0, 10, False))) == GONE


def test_two_positions_are_not_pinned_to_one_tag():
    reader = publisher(**BY_PLACE)
    said(reader, "gw", tags(("Cuts", 10)))
    assert said(reader, "gw", tags(("Load", 40), ("Cuts", 11))) == [("count", "11")]


@needs_mosquitto
def test_a_pinned_position_outlasts_a_restart(broker):
    recorder, source = Recorder(), broker.source | BY_PLACE
    broker.publish({"gw": tags(("Cuts", 10), ("On", 1))})
    with recorder.following(source):
        recorder.gets("count", "10")
    broker.publish({"gw": tags(("Load", 40), ("Cuts", 16))})
    with recorder.following(source):
        recorder.gets("count", "16")
        assert recorder.values("state") == []


@needs_mosquitto
def test_tags_are_offered_by_name(broker, monkeypatch):
    monkeypatch.setattr(mqtt, "MOST_ITEMS", 3)  # so that it ends with the message
    monkeypatch.setattr(mqtt, "BROWSE_S", 60)
    broker.publish({"gw": tags(("On", 1, 0, False), ("Cuts", 10))})
    items = mqtt.browse(Server(kind="mqtt", url=broker.source["url"]))
    assert [(item.label, item.field, item.alias, item.value) for item in items] == [
        ("gw › ts", "ts", "", "1750000099000"),
        ("gw › values.Saw.Cuts", "values[id=Saw.Cuts].v", "values.1.v", "10"),
        ("gw › values.Saw.On", "values[id=Saw.On].v", "values.0.v", ""),
    ]
