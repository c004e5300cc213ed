import pytest

from dashboard.signals import Source
from dashboard.signals.sources import mtconnect_documents as documents
from dashboard.signals.sources.common import SourceTrouble

PROBE = b"""<MTConnectDevices xmlns="urn:mtconnect.org:MTConnectDevices:2.0"><Devices>
<Agent id="a" name="Agent" uuid="a"><DataItems><DataItem id="up" type="AVAILABILITY"/></DataItems></Agent>
<Device id="d" name="Lathe" uuid="u-1"><Components>
  <Path id="p1"><DataItems>
    <DataItem id="goal" type="PART_COUNT" subType="TARGET"/><DataItem id="pc" type="PART_COUNT" subType="ALL"/>
    <DataItem id="sub" type="PROGRAM" subType="x:SUB"/><DataItem id="pgm" type="PROGRAM"/>
    <DataItem id="ex" type="EXECUTION"/><DataItem id="w" type="WATTAGE"/></DataItems></Path>
  <Path id="p2"><DataItems><DataItem id="ex2" name="second" type="EXECUTION"/></DataItems></Path>
</Components></Device></Devices></MTConnectDevices>"""
ITEMS = {"count": "pc", "state": "ex", "power": "w", "program": "pgm"}


def readings(*observations):
    """Each is a tag, a data item, a value and further attributes. The document lists them backwards."""
    elements = [
        f'<{tag} dataItemId="{item}" sequence="{n}" timestamp="2025-06-02T06:00:{n:02}.1234567Z" {more}>{value}</{tag}>'
        for n, (tag, item, value, *rest) in enumerate(observations, 1)
        for more in [" ".join(rest)]
    ]
    body = f"""<MTConnectStreams xmlns="urn:mtconnect.org:MTConnectStreams:1.3" xmlns:x="urn:vendor">
    <Header instanceId="1" nextSequence="99"/><Streams>
    <DeviceStream name="Lathe">{"".join(reversed(elements))}</DeviceStream>
    <DeviceStream name="Mill"><Fault dataItemId="m" sequence="98"/></DeviceStream></Streams></MTConnectStreams>"""
    seen = documents.streams(documents.parsed(body.encode()), "Lathe").observations
    return [reading[:2] for reading in documents.Device(ITEMS).readings(seen)]


def test_the_usual_items_are_those_of_the_only_machine_and_its_first_path():
    probe, source = documents.parsed(PROBE), Source(kind="mtconnect", url="http://127.0.0.1")
    assert documents.device_name(probe, "") == documents.device_name(probe, "u-1") == "Lathe"
    items = documents.devices(probe)["Lathe"]
    assert documents.chosen_items(items, source) == ITEMS
    assert documents.chosen_items(items, source.model_copy(update={"state": "second"}))["state"] == "ex2"


def test_observations_are_read_in_sequence_and_others_are_passed_over():
    assert readings(
        ("PartCount", "pc", 7),
        ("x:Turret", "t", 3),
        ("Execution", "ex2", "READY"),
        ("Wattage", "w", 4500),
        ("PartCount", "pc", "UNAVAILABLE"),
    ) == [("count", "7"), ("power", "4.5"), ("count", None)]


def test_a_fault_lasts_until_each_of_its_codes_is_cleared():
    states = readings(
        ("Execution", "ex", "ACTIVE"),
        ("Warning", "c", "", 'nativeCode="1"'),
        ("Fault", "c", "", 'nativeCode="2"'),
        ("Fault", "c", "", 'nativeCode="3"'),
        ("Execution", "ex", "STOPPED"),
        ("Normal", "c", "", 'nativeCode="2"'),
        ("Execution", "ex", "READY"),
        ("Normal", "c", ""),
        ("EmergencyStop", "e", "TRIGGERED"),
        ("EmergencyStop", "e", "ARMED"),
        ("Availability", "up", "UNAVAILABLE"),
    )
    assert [value for _, value in states] == ["ACTIVE", "FAULT", "READY", "FAULT", "READY", None]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"<html>Sign in</html>",
        b'<?xml version="1.0" encoding="nonsense"?><a/>',
        b'<!DOCTYPE a [<!ENTITY b "bb">]><MTConnectStreams><Header nextSequence="1"/>&b;</MTConnectStreams>',
        b'<MTConnectStreams><Header nextSequence="soon"/></MTConnectStreams>',
    ],
)
def test_what_is_no_plain_streams_document_is_refused(body):
    with pytest.raises(SourceTrouble, match="no MTConnect agent"):
        documents.streams(documents.parsed(body))


@pytest.mark.parametrize("error", ['<Error errorCode="OUT_OF_RANGE"/>', "<OutOfRange/>"])
def test_out_of_range_in_old_and_new_versions(error):
    with pytest.raises(documents.OutOfRange):
        documents.parsed(f"<MTConnectError><Errors>{error}</Errors></MTConnectError>".encode())
