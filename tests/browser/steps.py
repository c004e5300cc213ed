"""What a person does on a page."""

import math

from playwright.sync_api import expect

SETTLED = """() => { const s = window.taktboard?.state;
    return s?.drawn && s.drawn.ask === s.ask && !s.drawn.unfinished }"""


def settle(page):
    page.wait_for_function(SETTLED)
    if page.locator(".dial:visible").count():
        page.wait_for_function("document.querySelectorAll('.dial.ready .polarlayer .plotbg path').length === 3")


def tap(scope, name, exact=True):
    scope.get_by_role("button", name=name, exact=exact).click()


def dialog(page):
    return page.get_by_role("dialog")


def confirm(page, name, exact=True):
    """Taps the button that ends a dialog."""
    tap(dialog(page), name, exact)
    expect(dialog(page)).to_have_count(0)


def fill(page, **fields):
    for name, value in fields.items():
        dialog(page).locator(f"[name='{name}']").fill(str(value))


def go_to(page, title):
    page.get_by_role("navigation").get_by_role("link", name=title, exact=True).click()
    page.wait_for_function("title => document.title.startsWith(title)", arg=title)
    settle(page)


def card(page, machine):
    return page.locator(f"[data-machine='{machine}']")


def report(page, machine, button, preset):
    tap(card(page, machine), button)
    confirm(page, preset)


def verdict(page):
    return page.locator(".verdict")


def type_edge(page, ring, side, text):
    page.locator(f"#edge-{ring}-{side}").fill(text)
    page.keyboard.press("Enter")


def trace(page, chart, name):
    return page.evaluate(
        "([chart, name]) => document.querySelector(`[data-chart='${chart}'] "
        ".js-plotly-plot`).data.find(t => t.name === name)",
        [chart, name],
    )


def scale(page, ring):
    return page.evaluate(
        "r => document.querySelector(`[data-chart=${r}] .js-plotly-plot`).layout.polar.radialaxis.range", ring
    )


def spot(page, ring, value, degrees=90):
    """Where Plotly draws this value, measured on the circle that it has drawn."""
    page.locator(f"[data-ring={ring}]").scroll_into_view_if_needed()
    box = page.evaluate(
        "r => document.querySelector(`[data-chart=${r}] .polarlayer .plotbg path`).getBoundingClientRect()", ring
    )
    low, high = scale(page, ring)
    radius, angle = (value - low) / (high - low) * box["width"] / 2, math.radians(degrees)
    return box["x"] + box["width"] / 2 + radius * math.sin(angle), box["y"] + box["height"] / 2 - radius * math.cos(
        angle
    )
