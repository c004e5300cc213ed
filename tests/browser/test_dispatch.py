import re

import pytest
from playwright.sync_api import expect

from dashboard.figures.style import BLUE
from solver import parse_case, solve, wording
from tests.browser.steps import (
    card,
    confirm,
    dialog,
    fill,
    go_to,
    report,
    scale,
    settle,
    spot,
    tap,
    trace,
    type_edge,
    verdict,
)
from tests.generated_lines import generated
from tests.harness import add_line

CASE = "/download/bearing-rings/case.json"


def shows(page, plan):
    for text in (f"{wording.number(plan.cycle_s)} s cycle", wording.money(plan.total_cost), wording.day(plan.finish)):
        expect(page.locator(".verdict .offer")).to_contain_text(text)


def fits_the_window(page):
    return page.evaluate("document.documentElement.scrollHeight <= innerHeight")


def test_the_story(visit, server):
    def answer():
        return solve(parse_case(server.call(CASE)))

    page = visit()
    expect(verdict(page)).to_contain_text("The running plan works")
    expect(page.locator(".whole")).to_contain_text("generated")
    expect(card(page, "m3")).to_contain_text("73 s")

    tap(page, "12 Jun: m2 degrades", exact=False)
    expect(verdict(page)).to_contain_text("no longer works")
    expect(verdict(page)).to_contain_text("Cycle time 77.3 s is over 75 s, tool cost 5.17 is over 5.00")
    expect(page.locator(".clock")).to_have_text("Thu 12 Jun 06:00 · working day 9 of 21 · 3,152 of 8,000 made")
    shows(page, answer().recommended)
    settle(page)
    assert trace(page, "cycle_s", "moved")["r"] == [73, 77.3]
    assert trace(page, "cycle_s", "running")["marker"]["symbol"] == "circle-x"
    assert fits_the_window(page)
    tap(page, "Apply plan")
    expect(verdict(page)).to_contain_text("The running plan works")

    tap(page, "23 Jun: m2 fails", exact=False)
    expect(verdict(page)).to_contain_text("The line is stopped")
    merged = page.locator(".choice", has_text="m3 does m2's work with its own")
    expect(merged).to_contain_text("Ruled out unless you allow cycle time up to 92 s")
    expect(page.locator(".choice", has_text="★ Second shift")).to_contain_text(
        wording.money(answer().recommended.total_cost)
    )
    settle(page)
    assert fits_the_window(page)

    before, inside = scale(page, "cycle_s"), trace(page, "cycle_s", "plans")["marker"]["color"].count(BLUE)
    page.mouse.move(*spot(page, "cycle_s", 75, 200))  # the edge itself, far from its handle
    page.mouse.down()
    page.mouse.move(*spot(page, "cycle_s", 110, 200), steps=6)
    page.wait_for_function(
        "([n, blue]) => document.querySelector('[data-chart=tool_cost] "
        ".js-plotly-plot').data[1].marker.color.filter(c => c === blue).length > n",
        arg=[inside, BLUE],
    )
    assert scale(page, "cycle_s") == before
    assert answer().structures[2].plan is None, "nothing is recorded before the release"
    page.mouse.up()
    expect(merged).to_contain_text("per unit")
    assert float(page.locator("#edge-cycle_s-1").input_value()) == pytest.approx(110, abs=1)

    merged.click()
    shows(page, plan := answer().structures[2].plan)
    expect(card(page, "m2")).to_contain_text("m3 does its work in one station")
    tap(page, "Apply plan")
    expect(verdict(page)).to_contain_text("The running plan works")
    assert answer().current.states == plan.states

    tap(page, "Start again")
    confirm(page, "Start again")
    expect(page.locator(".clock")).to_contain_text("Mon 2 Jun 06:00 · working day 1 of 21 · 0 of")
    expect(page.locator("#edge-cycle_s-1")).to_have_value("75")


def test_an_edge_follows_a_finger_and_the_keyboard(visit, server):
    def ring():
        return parse_case(server.call(CASE)).events[-1].requirements.tool_cost

    page = visit(size=(820, 1180), has_touch=True)
    settle(page)
    touch = page.context.new_cdp_session(page)
    for kind, value in (("touchStart", 3.5), ("touchMove", 3.8), ("touchMove", 4.0), ("touchEnd", None)):
        points = [dict(zip("xy", spot(page, "tool_cost", value, 270), strict=True))] if value else []
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(page.locator(".toast-box")).to_contain_text("Tool cost")
    assert ring() == pytest.approx((4.0, 5), abs=0.05)
    settle(page)
    page.get_by_role("slider", name="Upper edge of tool cost").press("PageDown")
    expect(page.locator(".toast-box")).not_to_contain_text("to 5.00")
    assert 4 <= ring()[1] < 5


def test_plans_that_share_a_cycle_can_each_be_picked(visit):
    page = visit()
    settle(page)
    plans = trace(page, "cycle_s", "plans")
    twins = [(r, theta) for r, theta in zip(plans["r"], plans["theta"], strict=True) if r == 56][:12:4]
    picked = set()
    for r, theta in twins:
        page.mouse.click(*spot(page, "cycle_s", r, theta))
        page.wait_for_function(
            "t => document.querySelector('[data-chart=cycle_s] .js-plotly-plot').data[6].theta[0] === t", arg=theta
        )
        picked.add(page.url)
    assert len(picked) == 3
    tap(page, "Next plan")
    assert page.url not in picked


def test_a_dead_end_offers_a_way_out_and_a_bad_edge_is_refused(visit):
    page = visit(expected=["400"])
    settle(page)
    type_edge(page, "tool_cost", 0, "9")
    expect(page.locator(".toast-box.bad")).to_contain_text("Tool cost: the lower edge (9) is above the upper edge (5)")
    expect(page.locator("#edge-tool_cost-0")).to_have_value("3.5")
    type_edge(page, "cycle_s", 1, "50,5")
    expect(page.locator(".way")).to_contain_text("Allow cycle time up to 55 s")
    tap(page, "Accept")
    expect(verdict(page)).to_contain_text("55 s cycle")
    tap(page.locator(".toast-box"), "Undo")
    expect(page.locator("#edge-cycle_s-1")).to_have_value("50.5")


def test_a_short_failure_and_a_long_one_get_different_advice(visit):
    page = visit("/dispatch/gearbox-shafts")
    report(page, "g2", "Failed", "2 hours")
    expect(page.locator(".choice", has_text="★")).to_contain_text("Wait for the repair")
    expect(page.locator(".choice", has_text="Worth waiting?")).to_contain_text("Better if g2 is back by Wed 3 Sep")
    tap(page, "Apply plan")
    expect(verdict(page)).to_contain_text("Waiting for the repair still works")
    tap(page, "Next day", exact=False)
    expect(page.locator(".note", has_text="Is it running again?")).to_be_visible()
    tap(page, "No, give a new time")
    confirm(page, "A week")
    expect(page.locator(".choice", has_text="★")).to_contain_text("Second shift")
    tap(page, "How safe?", exact=False)
    expect(dialog(page)).to_contain_text("Chance to be on time")
    confirm(page, "Close")
    tap(page, "If one fails", exact=False)
    expect(dialog(page).get_by_role("row", name=re.compile("^g8"))).to_contain_text("None")


def test_an_order_from_disruptions_to_its_outcome_and_the_next(visit, server):
    page = visit()
    report(page, "m1", "Slower", "5 %")
    tap(card(page, "m4"), "More for m4")
    confirm(page, "Pin it at state 79", exact=False)
    expect(card(page, "m4")).to_contain_text("Pinned")
    expect(card(page, "m4").locator(".states")).to_have_text("State 79 · 66 s")
    tap(page, "Prices")
    confirm(page, "−10 %")
    tap(page, "Hours")
    confirm(page, "Work on Sat 7 Jun")
    tap(page, "Rules", exact=False)
    fill(page, reserve_days=1, max_power_kw="24,5")
    confirm(page, "Save the rules")
    tap(page, "Order")
    fill(page, quantity="1.500")
    confirm(page, "Change the order")
    for day, count in ((3, "350"), (4, "700"), (5, "1050")):
        tap(page, "Next day", exact=False)
        expect(page.locator(".clock")).to_contain_text(f" {day} Jun")
        tap(page, "Count")
        for digit in count:
            tap(dialog(page), digit)
        confirm(page, "Record the count")
    tap(page, "Plan with 89%")
    for day in (6, 7):
        tap(page, "Next day", exact=False)
        expect(page.locator(".clock")).to_contain_text(f" {day} Jun")
    expect(verdict(page)).to_contain_text("The order is complete")
    expect(verdict(page)).to_contain_text("Fri 6 Jun")
    tap(page, "Start the next order")
    confirm(page, "Start the order")
    expect(page.locator(".clock")).to_contain_text("0 of 1,500 made")
    expect(card(page, "m1")).to_contain_text("5 % slower")
    go_to(page, "History")
    page.get_by_role("link", name="View the line after entry 2", exact=True).click()
    expect(page.locator(".banner.past")).to_contain_text("Mon 2 Jun 06:00")
    expect(card(page, "m4")).not_to_contain_text("Pinned")
    expect(card(page, "m1").get_by_role("button", name="Slower")).to_be_disabled()


@pytest.mark.parametrize("size", [(1920, 1080), (1366, 768), (820, 1180)])
def test_ten_machines_fit_with_targets_for_a_gloved_finger(visit, server, size):
    page = visit(f"/dispatch/{add_line(server.data_dir, generated(10, 100, 'max_changes'))}", size)
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert size[0] < 1920 or fits_the_window(page)
    small = page.evaluate("""[...document.querySelectorAll("button, a, input, [role=slider]")].filter(
        e => e.offsetWidth &&
        (Math.min(e.offsetWidth, e.offsetHeight) < 44 || e.scrollWidth > e.clientWidth + 1)).map(e => e.outerHTML)""")
    assert small == []
