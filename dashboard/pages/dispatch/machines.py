"""The machines as they are: their status, the applied plan's settings, and their buttons. No proposal shows here."""

from typing import Any

from dash import html

from dashboard.actions import Tap, action
from dashboard.components import ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch import pins, report_degradation, report_failure
from dashboard.pages.dispatch.reporting import machine_of
from dashboard.screen import Screen
from dashboard.service.line_status import floor_settings
from solver import wording
from solver.plans.evaluate import Setting
from solver.plans.situation import HEALTHY


def setting_text(setting: Setting) -> str:
    return f"{setting.state.note or f'State {setting.state.id}'} · {wording.number(setting.station_cycle_s)} s"


def cards(screen: Screen) -> list[Any]:
    settings = floor_settings(screen.snapshot)
    return [
        ui.div(
            "machine",
            ui.div("machine-head", html.H3(" · ".join(filter(None, [machine.id, machine.name])), className="clip")),
            *(ui.div("setting", setting_text(setting)) for setting in settings.values() if setting.by == machine.id),
            ui.div("buttons", *report_buttons(screen, machine.id)),
            data_machine=machine.id,
        )
        for machine in screen.situation.line.machines
    ]


def report_buttons(screen: Screen, name: str) -> list[Any]:
    condition = screen.situation.condition(name)
    reports = {
        "Slower": report_degradation.ask_slowdown,
        "Wear": report_degradation.ask_wear,
        "Failed": report_failure.ask,
    }
    if condition.failed:
        reports = {"Repair time": report_failure.ask}
    if condition != HEALTHY:
        reports["Repaired"] = report_failure.ask_repair
    return [ui.button(label, ask.id(machine=name), enabled=screen.may("operator")) for label, ask in reports.items()]


@action("viewer")
def ask_more(tap: Tap) -> Dialog:
    screen, name = tap.screen, machine_of(tap).id
    body = [ui.div("presets", *report_buttons(screen, name)), ui.div("presets", pins.button(screen, name))]
    return Dialog(f"More for {name}", body)
