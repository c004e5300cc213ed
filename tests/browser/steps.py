"""What a person does on a page."""

import math
import re

from playwright.sync_api import expect

DRAWN = (
    """() => [...document.querySelectorAll('.disc')].every((disc) => disc.querySelector('.polarlayer .plotbg path'))"""
)
# Chromium names a broken request by the step at which the kill met it, so any of its network errors can come.
WHILE_KILLED = ("net::ERR_", "server did not respond")


def settle(page):
    """Until the page is there, with its spirals if it has any, and no search has more to come."""
    page.locator(".page").wait_for()
    expect(page.locator(".choice-head", has_text="Searching")).to_have_count(0)
    page.wait_for_function(DRAWN)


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
    expect(page.locator(".topbar .nav-link.active")).to_have_text(title)
    settle(page)


def card(page, machine):
    return page.locator(f"[data-machine='{machine}']")


def report(page, machine, button, preset):
    tap(card(page, machine), button)
    confirm(page, preset)


def verdict(page):
    return page.locator(".verdict")


def plot(page, chart, part):
    """A part of a chart's figure, such as "layout.polar"."""
    return page.locator(f"[data-chart='{chart}'] .js-plotly-plot").evaluate(f"plot => plot.{part}")


def trace(page, chart, name):
    return next(each for each in plot(page, chart, "data") if each["name"] == name)


def scale(page, ring):
    return plot(page, ring, "layout.polar.radialaxis.range")


def spot(page, ring, value, degrees=90):
    """Where Plotly draws this value, measured on the circle that it has drawn."""
    circle = page.locator(f"[data-chart={ring}] .polarlayer .plotbg path")
    page.locator(f"[data-disc={ring}]").scroll_into_view_if_needed()
    box = circle.evaluate("circle => circle.getBoundingClientRect()")
    low, high = scale(page, ring)
    radius, angle = (value - low) / (high - low) * box["width"] / 2, math.radians(degrees)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    return x + radius * math.sin(angle), y - radius * math.cos(angle)


def swipe(page, start, end, steps=8):
    """With a finger, as Chromium gets it from a touch screen."""
    touch = page.context.new_cdp_session(page)
    for step in range(steps + 1):
        x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def set_the_machines(page):
    expect(verdict(page)).to_contain_text("to the new plan")
    buttons = page.get_by_role("button", name=re.compile("^Done"))
    for left in reversed(range(buttons.count())):
        buttons.first.click()
        expect(buttons).to_have_count(left)
