"""Options, the proposal and the checklist."""

import pytest

from tests.builders import case, event, machine
from tests.dashboard.visitor import Visitor, text_of, walk

STATES = [(50, 20, 9), (60, 50, 5), (70, 60, 5)]
START = event("02", "plan", states={"m1": "2", "m2": "2"})


def two_lathes(*events, **more):
    return case(machine("m1", *STATES), machine("m2", *STATES), events=[START, *events], **more)


def cards(screen):
    return [text_of(node) for node in walk(screen.props({"region": "options"})["children"]) if node["type"] == "Button"]


def test_the_machines_show_the_applied_plan_whatever_is_selected(screen_of):
    screen = screen_of(two_lathes())
    before = screen.text("machines")
    assert "Your choice:" in screen.tap("Fastest").text("proposal")
    assert screen.text("machines") == before
    assert "m1 Setting 2 · 60 s Setting 1 · 50 s" in screen.tap("Settings").dialog


def test_apply_starts_a_checklist_that_every_screen_shows(screen_of, client):
    screen = screen_of(two_lathes()).tap("Fastest").tap("Apply plan")
    other = Visitor(client, f"/dispatch/{screen.address['line']}")
    assert other.text("verdict").startswith("Set 2 machines to the new plan Applied 06:00 by This computer.")
    assert text_of(other.machine("m1")) == "m1 Set now Setting 2 → Setting 1 Done Report…"
    other.tap("Done", machine="m1")
    assert screen.refresh().text("verdict").startswith("Set 1 more machine")
    assert text_of(screen.machine("m1")).startswith("m1 ✓ Set 06:00 Setting 1 · 50 s")
    assert screen.tap("Done", machine="m2").text("verdict").startswith("Running as planned")


def test_all_set_ticks_off_the_machines_that_are_left(screen_of):
    screen = screen_of(two_lathes())
    assert screen.text("all-set") == ""
    screen.tap("Fastest").tap("Apply plan").tap("All set")
    assert screen.text("verdict").startswith("Running as planned") and screen.text("all-set") == ""
    assert all("Setting 1 · 50 s" in text_of(screen.machine(name)) for name in ("m1", "m2"))


def test_all_set_leaves_a_failed_machine_to_be_set_after_its_repair(screen_of):
    screen = screen_of(two_lathes()).tap("Fastest").tap("Apply plan")
    screen.tap("Report…", machine="m2").tap("Failed").tap("Not known")
    assert screen.tap("All set").text("all-set") == ""
    screen.tap("Repaired", machine="m2").tap("Yes, it is repaired")
    assert text_of(screen.machine("m2")).startswith("m2 Set now")


@pytest.mark.parametrize(("answer", "stays"), [("It runs, but that stays", True), ("It runs as good as new", False)])
def test_the_repair_of_a_slowed_machine_asks_whether_that_stays(screen_of, answer, stays):
    reports = event("02", "slowdown", machine="m2", percent=10), event("03", "failure", machine="m2")
    screen = screen_of(two_lathes(*reports)).tap("Repaired", machine="m2")
    assert "m2 runs 10 % slower" in screen.dialog
    card = text_of(screen.tap(answer).machine("m2"))
    assert card.startswith("m2 Running") and ("10 % slower" in card) == stays


@pytest.mark.parametrize(
    ("last", "said"),
    [
        (event("03", "failure", machine="m2"), "No plan can run now."),
        (event("03", "count", produced=500), "The order is done."),
    ],
)
def test_without_plans_the_spirals_show_the_last_set_dimmed(screen_of, client, last, said):
    def dimmed():
        return any(node["props"].get("className") == "bygone" for node in walk(screen.tree))

    screen = screen_of(two_lathes(quantity=500), "03T06:00")
    assert not dimmed()
    client.post(f"/api/v1/lines/{screen.address['line']}/events", json=last)
    assert screen.settle().text("about").startswith(said) and dimmed()
    assert next(trace for trace in screen.figure("cycle_s")["data"] if trace["name"] == "plans")["r"]


def test_a_plan_chosen_before_a_later_report_is_refused(screen_of, client):
    late = screen_of(two_lathes()).tap("Fastest")
    Visitor(client, f"/dispatch/{late.address['line']}").tap("Slower", machine="m2").tap("10 %")
    assert (
        "the line has changed since this was shown. This computer: m2 runs 10 % slower" in late.tap("Apply plan").toast
    )
    assert "10 % slower" in late.text("machines")


def test_a_better_plan_is_proposed_only_when_it_saves_money_after_changes_of_setting(screen_of):
    def proposal(reset_cost):
        lathe = machine("m1", (60, 50, 5), (60, 100, 5), reset_cost=reset_cost)
        return screen_of(case(lathe, events=[event("02", "plan", states={"m1": "1"})])).text("proposal")

    assert proposal(100).startswith("Proposal: saves 3,900")  # 8,000 × (50/50 − 50/100) − 100
    assert proposal(4000).startswith("Nothing better is worth a change of setting")


def test_a_dead_end_shows_what_must_give_and_one_tap_allows_it(screen_of):
    screen = screen_of(two_lathes(requirements={"cycle_s": [None, 45]}))
    assert screen.button("Apply plan")["disabled"]
    assert "First: Allow cycle time up to 50 s" in screen.tap("50 s").text("proposal")
    assert screen.tap("Allow it").settle().text("cycle_s-edges") == "up to 50 s"
    assert "Plan applied: 50 s" in screen.tap("Apply plan").toast


def test_with_every_machine_down_all_are_named_and_no_cover_is_spoken_of(screen_of):
    screen = screen_of(two_lathes(event("03", "failure", machine="m1"), event("03", "failure", machine="m2")))
    assert "m1 and m2 have failed" in screen.text("verdict")
    assert "m1 and m2" in screen.text("proposal")
    assert [card[:11] for card in cards(screen)] == ["Wait for m1", "Wait for m2"]
    assert "cover" not in screen.text("options")


def test_waiting_a_week_to_save_a_cent_is_not_what_apply_would_do(screen_of):
    spare = machine("s1", *STATES, tool_price=51)
    failure = event("02", "failure", machine="m2", until="2025-06-06")
    screen = screen_of(
        two_lathes(failure, quantity=2000, spares=[spare], covers=[{"machine": "m2", "by": "s1", "mode": "spare"}])
    )
    assert [card[:8] for card in cards(screen)] == ["★ s1 sta", "Wait for"]
    assert "Proposal: s1 stands in for m2" in screen.text("proposal")


def test_on_the_repair_the_way_back_is_proposed(screen_of):
    spare = machine("s1", *STATES, fixed_per_h=40)
    covers = [{"machine": "m2", "by": "s1", "mode": "spare"}]
    screen = screen_of(two_lathes(event("03", "failure", machine="m2"), spares=[spare], covers=covers)).tap(
        "Apply plan"
    )
    assert "For m2: Setting 2 → Setting 2" in text_of(screen.machine("s1"))
    screen.tap("Repaired", machine="m2").tap("Yes, it is repaired").settle()
    assert screen.text("proposal").startswith("Proposal: saves") and "spare" not in screen.text("proposal")


def test_of_many_machines_those_in_trouble_come_first(screen_of):
    names = [f"m{number}" for number in range(1, 21)]
    events = [event("02", "wear", machine="m9", percent=5), event("02", "failure", machine="m17")]
    screen = screen_of(case(*(machine(name, *STATES) for name in names), events=events))
    shown = [node["props"]["data-machine"] for node in walk(screen.tree) if "data-machine" in node["props"]]
    assert shown[:3] == ["m17", "m9", "m1"] and sorted(shown) == sorted(names)


def test_a_failure_takes_its_reason_and_how_many_are_out(screen_of):
    pair = machine("m1", *STATES, count=2)
    screen = screen_of(case(pair, quantity=1000, events=[event("02", "plan", states={"m1": "2"})]))
    screen.tap("Failed", machine="m1").fill(reason="Tool").tap("2 hours")
    assert text_of(screen.machine("m1")).startswith("m1 × 2 1 of 2 out Setting 2 · 60 s Tool. Back Mon 2 Jun 08:00")


def test_a_what_if_dialog_says_try(screen_of):
    screen = screen_of(two_lathes(), page="tradeoffs").tap("…energy prices rise?")
    assert "Try" in screen.dialog and "Record" not in screen.dialog
    for opening in ("Count", "Order", "Slower", "Failed", "Rules", "Rings and total cost"):
        said = screen.close_dialog().tap("Try a change").tap(opening).dialog
        assert "Try" in said and not any(word in said for word in ("Record", "Report", "Save"))


def test_the_arrows_step_through_the_set(screen_of):
    screen = screen_of(case(machine("m1", *STATES), events=[event("02", "plan", states={"m1": "2"})]))
    assert "50 s cycle" in screen.tap("Previous plan").text("proposal")
    assert screen.button("Previous plan")["disabled"]
    assert "70 s cycle" in screen.tap("Next plan").tap("Next plan").text("proposal")
