import pytest

from tests.dashboard.signals.floor import lathe
from tests.dashboard.visitor import Visitor

pytestmark = pytest.mark.slow
MARKUP = "<b>Tool</b>"


def test_shifts_are_stepped_through_and_chosen(floor):
    floor.wait(until="03T07:30")
    page = floor.visit("/shift/rings")
    assert "Early shift · Tue 3 Jun, 06:00 to 14:00" in page.text("head")
    assert "Made 90 estimated, on target Target so far 90 of 450" in page.text("figures")
    assert "Late shift · Mon 2 Jun" in page.tap("Earlier shift").text("head")
    assert "Early shift · Tue 3 Jun" in page.tap("Later shift").text("head") and "shift" not in page.address
    assert "Sun 1 Jun has no shift" in page.tap("Choose a shift").fill(day="2025-06-01").tap("Show").refusal
    assert "Early shift · Mon 2 Jun" in page.fill(day="2025-06-02").tap("Show").text("head")
    assert (
        "2025-06-02 10:00,2025-06-02 11:00,30,30,estimated"
        in page.client.get("/download/rings/hours.csv?shift=2025-06-02T06:00").text
    )


@pytest.mark.parametrize(
    "query", ["shift=soon", "shift=0001-01-01T00:00", "period=9999", "period=2020-01-01,2025-01-01"]
)
def test_a_wrong_address_is_explained(floor, query):
    assert "from the menu" in floor.visit(f"/shift/rings?{query}").text()


def test_scrap_entered_afterwards_is_charged_to_its_shift_and_made_again(floor):
    floor.wait(until="02T15:00")
    floor.record("count", produced=510)
    page = floor.visit("/shift/rings?shift=2025-06-02T06:00").tap("Enter scrap")
    assert "Units: is more than the 510" in page.fill(units=511).tap("Record").refusal
    assert "Made on: lies in the future" in page.fill(units=9, made_time="15:01").tap("Record").refusal
    page.fill(made_time="13:59", machine="m2", reason="Bore").tap("Record")
    assert (floor.produced, "98 % 9 scrapped" in page.text("figures")) == (501, True)
    assert "no scrap" in page.tap("Now").text("figures")


def test_scrap_of_an_earlier_order_leaves_the_present_one_alone(floor):
    floor.wait(until="02T08:00")
    floor.record("next_order", order={"quantity": 500, "start": "2025-06-02", "due": "2025-06-09"})
    floor.wait(until="02T09:00")
    page = floor.visit("/shift/rings").tap("Enter scrap").fill(units=4, made_time="07:00").tap("Record")
    assert (floor.produced, "Made 176" in page.text("figures")) == (60, True)


def test_a_reason_from_the_edited_list_is_given_afterwards_and_stays_text(floor):
    floor.wait(until="02T07:00")
    floor.record("failure", machine="m2")
    floor.wait(until="02T07:30")
    floor.record("repair", machine="m2")
    page = floor.visit("/shift/rings").tap("Edit the reasons")
    assert "Reasons:" in page.fill(failure_reasons="\n".join(map(str, range(99)))).tap("Save").refusal
    page.fill(failure_reasons=f"Belt\n\n{MARKUP}\nBelt").tap("Save").tap("Give a reason").tap(MARKUP)
    assert f"{MARKUP} m2 30 min 30" in page.text("losses")
    assert not floor.log.timeline.situation.failed
    failure = next(trace for trace in page.figure("stops")["data"] if trace["name"] == "Failure")
    assert (failure["base"], failure["x"], failure["text"]) == ([3600], [1800], ["&lt;b&gt;Tool&lt;/b&gt;"])
    assert "&lt;b&gt;Tool" in page.client.get("/handover/rings").text


def test_losses_over_a_period(floor):
    for day in ("02", "04", "12"):
        floor.wait(until=f"{day}T07:00")
        floor.record("failure", machine="m1", reason="Tool")
        floor.wait(3600)
        floor.record("repair", machine="m1")
    page = floor.visit("/shift/rings")
    assert "Tool m1 1 h 00 min 60" in page.text("losses")
    assert "Tool m1 3 h 00 min 180" in page.tap("30 days").text("losses")
    page.tap("Other").fill(first="2025-06-02", last="2025-06-04").tap("Show")
    assert "Tool m1 2 h 00 min 120" in page.text("losses")


def test_the_handover_of_a_past_shift_is_as_it_ended(build):
    floor = build(lathe("m1", 50), lathe("m2"))
    floor.wait(until="02T13:00")
    floor.record("failure", machine="m2", reason="Tool", until="2025-06-02T15:00")
    floor.wait(until="02T15:00")
    floor.record("repair", machine="m2")
    floor.record("plan", states={"m1": "1", "m2": "2"})
    client = floor.visit("/shift/rings").client
    past, present = (client.get(f"/handover/rings{query}").text for query in ("?shift=2025-06-02T06:00", ""))
    for words in ("7,610 of 8,000 to go", "m2 is out (Tool), expected back Mon 2 Jun 15:00", "60 behind", "setting 1"):
        assert words in past
    assert ("is out" in present, "Not set yet" in present, "setting 2" in present) == (False, True, True)


def test_the_examples_have_a_shift_page(client):
    for line in ("bearing-rings", "gearbox-shafts"):
        assert "Losses by reason" in Visitor(client, f"/shift/{line}").text()
        assert client.get(f"/handover/{line}").status_code == 200


def test_a_count_of_this_shift_is_all_this_shifts(floor):
    floor.wait(until="02T22:00")
    floor.visit(f"/dispatch/{floor.line}").tap("Count").fill(of="shift", produced=400).tap("Record the count")
    assert [shift["made"] for shift in api_shifts(floor)] == [450, 400]


def test_a_cycle_that_is_too_long_is_pointed_out_and_the_measured_one_offered(floor):
    floor.wait(until="02T10:00")
    floor.record("count", produced=264)
    screen = floor.visit(f"/shift/{floor.line}")
    assert "Performance 110 %" in screen.text("figures") and "cycle looks too long" in screen.text("figures")
    screen.tap("Use 54.5 s")
    assert [machine.states[0].cycle_s for machine in floor.log.timeline.situation.line.machines] == [50, 54.5]
    assert "Use 54.5 s" not in screen.text("figures")


def test_units_made_earlier_can_be_named_afterwards(floor):
    floor.wait(until="02T06:30")
    floor.record("count", produced=3030, confirmed=True)
    assert "Already made" in floor.visit(f"/shift/{floor.line}").text("figures")
    floor.visit(f"/dispatch/{floor.line}").tap("More").tap("Order").fill(already_made=3000).tap("Change the order")
    [early] = api_shifts(floor)
    assert (floor.produced, early["made"], early["performance"]) == (3030, 30, 1)


def api_shifts(floor, query=""):
    reply = floor.visit("/plant").client.get(f"/api/v1/lines/{floor.line}/shifts{query}").json
    return reply.get("shifts", reply)


def test_the_api_gives_the_shifts_of_a_period(floor):
    floor.wait(until="04T07:00")

    def starts(query):
        return [shift["start"][8:13] for shift in api_shifts(floor, query)]

    assert starts("") == ["02T06", "02T14", "03T06", "03T14", "04T06"]
    assert starts("?from=2025-06-03&to=2025-06-03") == ["03T06", "03T14"]
    assert starts("?from=2025-06-02T14:00+02:00&to=2025-06-03T04:00Z") == ["02T14"]
    assert starts("?from=2025-07-01") == []
    assert api_shifts(floor)[0] == {"name": "Early", "start": "2025-06-02T06:00:00+02:00"} | {
        "end": "2025-06-02T14:00:00+02:00",
        "made": 450,
        "scrap": 0,
        **dict.fromkeys(["availability", "performance", "quality", "oee"], 1),
    }
    assert api_shifts(floor, "?from=Monday")["error"].startswith("from: 'Monday' is no date")
    assert api_shifts(floor, "?from=2025-06-04&to=2025-06-02")["error"].startswith("to: lies before from")
