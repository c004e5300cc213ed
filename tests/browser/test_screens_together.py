from playwright.sync_api import expect

from tests.browser.steps import WHILE_KILLED, card, dialog, fill, go_to, plot, report, settle, tap

LINE = "/api/v1/lines/bearing-rings"


def test_two_screens_stay_in_step_and_keep_zoom_selection_and_typed_text(visit):
    floor, desk = visit(), visit()
    settle(desk)
    tap(desk, "Previous plan")
    expect(desk.locator(".spiral-values").first).to_contain_text("◇")
    box, whole = (
        desk.locator("[data-chart=schedule] .nsewdrag").first.bounding_box(),
        plot(desk, "schedule", "layout.xaxis.range"),
    )
    desk.mouse.move(box["x"] + 300, box["y"] + box["height"] / 2)
    desk.mouse.down()
    desk.mouse.move(box["x"] + 700, box["y"] + box["height"] / 2, steps=4)
    desk.mouse.up()
    reset = desk.locator("[data-chart=schedule] .modebar-btn")
    expect(reset).to_be_visible()
    zoom = plot(desk, "schedule", "layout.xaxis.range")
    tap(desk, "Count")
    fill(desk, produced="12")
    report(floor, "m3", "Wear", "10 %")
    expect(card(desk, "m3")).to_contain_text("Tools last 10 % less")
    desk.wait_for_function(
        "JSON.stringify(document.querySelector('[data-chart=schedule] .js-plotly-plot').layout).includes('m3')"
    )
    expect(dialog(desk).locator("[name=produced]")).to_have_value("12")
    expect(desk.locator(".spiral-values").first).to_contain_text("◇")
    assert plot(desk, "schedule", "layout.xaxis.range") == zoom != whole
    desk.keyboard.press("Escape")
    reset.click()
    expect(reset).to_be_hidden()


def test_a_stale_apply_is_refused_and_a_double_tap_records_once(visit, server):
    floor, late = visit(), visit()
    settle(late)
    tap(late, "Fastest", exact=False)
    expect(late.get_by_role("button", name="Apply plan")).to_be_enabled()
    late.route(
        "**/_dash-update-component*",
        lambda route: route.fulfill(status=204) if '"poll"' in route.request.post_data else route.continue_(),
    )
    report(floor, "m2", "Wear", "10 %")
    tap(late, "Apply plan")
    expect(late.locator(".toast.bad")).to_contain_text(
        "the line has changed since this was shown. This computer: Lathe m2's tools"
    )
    expect(card(late, "m2")).to_contain_text("Tools last 10 % less")
    assert server.call(LINE)["entry"] == 2
    late.unroute_all()
    tap(late, "More")
    tap(dialog(late), "Prices")
    dialog(late).get_by_role("button", name="+5 %").dblclick()
    expect(late.locator(".toast")).to_contain_text("Energy price up 5 %")
    go_to(late, "History")
    assert server.call(LINE)["entry"] == 3


def test_a_screen_says_that_it_lost_the_server_and_a_restart_loses_nothing(visit, server):
    page = visit(expected=WHILE_KILLED)
    report(page, "m2", "Slower", "20 %")
    expect(card(page, "m2")).to_contain_text("20 % slower")
    settle(page)
    server.kill()
    expect(page.locator("#offline")).to_contain_text(" s old")
    server.start()
    server.call(f"{LINE}/events", {"type": "wear", "machine": "m2", "percent": 10})
    expect(card(page, "m2")).to_contain_text("20 % slower, tools last 10 % less")
    expect(page.locator("#offline")).to_be_hidden()
    report(page, "m1", "Slower", "5 %")
    expect(card(page, "m1")).to_contain_text("5 % slower")


def test_a_refresh_that_a_tap_has_overtaken_is_dropped(visit, server):
    page, held = visit(), []
    settle(page)
    page.route(
        "**/_dash-update-component*",
        lambda route: held.append(route) if '"poll"' in route.request.post_data else route.continue_(),
    )
    while not held:
        page.wait_for_timeout(50)
    server.call(f"{LINE}/events", {"type": "wear", "machine": "m3", "percent": 10})
    older = held[0].fetch()
    report(page, "m2", "Slower", "20 %")
    expect(card(page, "m2")).to_contain_text("20 % slower")
    with page.expect_request(lambda request: '"poll"' in (request.post_data or "")):
        held[0].fulfill(response=older)
    assert "20 % slower" in card(page, "m2").inner_text()


def test_a_page_loads_plotly_once_and_the_grid_only_when_it_shows_one(visit):
    page = visit()
    loaded = "(name) => performance.getEntriesByType('resource').filter((each) => each.name.includes(name)).length"
    settle(page)
    assert [page.evaluate(loaded, name) for name in ("plotly.min.js", "dash_ag_grid")] == [1, 0]
    go_to(page, "Trade-offs")
    expect(page.locator(".ag-row").first).to_be_attached()
