from playwright.sync_api import expect

from tests.browser.steps import card, dialog, fill, go_to, report, settle, tap, verdict

LINE = "/api/v1/lines/bearing-rings"


def test_two_screens_stay_in_step_and_keep_what_is_being_typed(visit):
    floor, desk = visit(), visit()
    settle(desk)
    tap(desk, "Next plan")
    expect(verdict(desk)).to_contain_text("◇ Selected")
    box = desk.locator("[data-chart=schedule] .nsewdrag").first.bounding_box()
    desk.mouse.move(box["x"] + 300, box["y"] + 60)
    desk.mouse.down()
    desk.mouse.move(box["x"] + 900, box["y"] + 60, steps=4)
    desk.mouse.up()
    zoom = "document.querySelector('[data-chart=schedule] .js-plotly-plot').layout.xaxis.range[0]"
    desk.wait_for_function(f"{zoom} > '2025-06-03'")
    desk.locator("#edge-cycle_s-1").press_sequentially("1")
    typed = desk.locator("#edge-cycle_s-1").input_value()
    report(floor, "m1", "Wear", "10 %")
    expect(card(desk, "m1")).to_contain_text("10 % worn")
    settle(desk)
    expect(desk.locator("#edge-cycle_s-1")).to_have_value(typed)
    expect(verdict(desk)).to_contain_text("◇ Selected")
    assert desk.evaluate(zoom) > "2025-06-03"

    tap(desk, "Count")
    fill(desk, produced="12")
    report(floor, "m3", "Slower", "10 %")
    expect(card(desk, "m3")).to_contain_text("10 % slower")
    expect(dialog(desk).locator("[name=produced]")).to_have_value("12")


def test_an_unchanged_log_is_not_drawn_again(visit):
    page = visit()
    settle(page)
    requests = []
    page.on("request", lambda request: requests.append(request.url.rpartition("/")[2]))
    for _ in range(3):
        page.wait_for_event("requestfinished")
    assert set(requests) == {"pulse"}


def test_a_stale_apply_is_refused_and_a_double_tap_records_once(visit, server):
    floor, late = visit(), visit(expected=["409"])
    settle(late)
    late.route("**/screen/pulse", lambda route: route.fulfill(json={"current": [True, True], "progress": None}))
    report(floor, "m2", "Slower", "10 %")
    tap(late, "Apply plan")
    expect(late.locator(".toast-box.bad")).to_contain_text(
        "the line has changed since this plan was shown. This computer: m2 runs 10 % slower"
    )
    expect(card(late, "m2")).to_contain_text("10 % slower")
    assert server.call(LINE)["entry"] == 2
    late.get_by_role("button", name="Apply plan").dblclick()
    expect(late.get_by_role("button", name="Running now")).to_be_visible()
    tap(late, "Prices")
    dialog(late).get_by_role("button", name="+5 %").dblclick()
    expect(late.locator(".toast-box")).to_contain_text("Energy price up 5 %")
    go_to(late, "History")
    assert server.call(LINE)["entry"] == 4


def test_a_screen_says_that_it_lost_the_server_and_a_restart_loses_nothing(visit, server):
    page = visit(expected=["ERR_CONNECTION", "ERR_EMPTY_RESPONSE"])
    report(page, "m2", "Slower", "20 %")
    expect(card(page, "m2")).to_contain_text("20 % slower")
    settle(page)
    server.kill()
    expect(page.locator(".offline")).to_contain_text(" s old")
    server.start()
    server.call(f"{LINE}/events", {"type": "wear", "machine": "m2", "percent": 10})
    expect(card(page, "m2")).to_contain_text("20 % slower, 10 % worn")
    expect(page.locator(".offline")).to_be_hidden()
