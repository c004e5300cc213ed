"""The state builder: estimates around one known setting, and says how far they can be trusted."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from dash import html

from dashboard.charts.states import fit_figure, states_figure
from dashboard.charts.style import Figure
from dashboard.components.line_edits import Target, is_queried, owner_text, save_tables, table_of
from dashboard.components.line_fields import translated
from dashboard.frame import Done, Screen, Tap, action
from dashboard.pages.setup.tools import known_state
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import CaseError, fit_tool_life, wording
from solver.domain import State
from solver.files import FIGURES, Owner, machine_doubts, typed_number, with_tables
from solver.language import current, marked, plural, stock, tr
from solver.plans import cost_of, tool_cost
from solver.search import Budget, Space, best_plan
from solver.tooling import (
    FAR_LIFE,
    FAR_SETTING,
    MATERIALS,
    USUAL_FEED_EXPONENT,
    USUAL_FORCE_EXPONENT,
    Recipe,
    ToolLifeFit,
    ToolTrial,
    honest_states,
    setting_id,
)

_KNOWN = {
    "speed": marked("Cutting speed, m/min"),
    "feed": marked("Feed, mm/rev"),
    "cycle_s": marked("Cycle time, s"),
    "cutting_s": marked("Of this, cutting, s"),
    "tool_life": marked("Tool life, units"),
    "power_kw": marked("Average power, kW"),
    "idle_kw": marked("Idle power, kW"),
}
_RANGES = {
    "speed_0": marked("Lowest speed"),
    "speed_1": marked("Highest speed"),
    "feed_0": marked("Lowest feed"),
    "feed_1": marked("Highest feed"),
}
_STEPS = {"speeds": marked("Speeds to list"), "feeds": marked("Feeds to list")}
_OTHERS = {
    "material": marked("Tool material"),
    "force_exponent": marked("Force exponent"),
    "trials": marked("Measured trials"),
}
_LABELS = _KNOWN | _RANGES | _STEPS | _OTHERS
_MATERIALS = {
    "high-speed steel": marked("High-speed steel"),
    "carbide": marked("Carbide"),
    "coated carbide": marked("Coated carbide"),
    "ceramic": marked("Ceramic"),
}
_ESTIMATED = stock("Estimated settings")
_DEFAULTS = {"speeds": 7, "feeds": 3, "material": "carbide", "force_exponent": USUAL_FORCE_EXPONENT}
_MOST_LISTED = 200
_PATIENCE = 3  # seconds
_NEAR = 0.1  # the range on either side of the known setting, where none is given


@dataclass(frozen=True)
class _Built:
    states: list[State]
    trials: list[ToolTrial]
    fit: ToolLifeFit | None
    trusted: bool  # whether the trials check their own fit
    usual_feed: list[State]  # the states without those of more feed than was measured


def _shelf(screen: Screen, owner: Owner) -> str:
    return f"builder/{screen.log.key}/{owner[0]}/{owner[1]}"


@action("supervisor")
def open_builder(tap: Tap, target: Target) -> Dialog:
    """Opens the builder with what was typed last time, or else with the table's first measured state."""
    screen, owner = tap.screen, target.owner(tap.screen)
    line = screen.situation.line
    if not line.by_id[owner[1]].tool_price:
        raise CaseError(
            tr(
                "{machine} has no tool, and the builder estimates tool wear. Type its settings instead.",
                machine=line.label(owner[1]),
            )
        )
    state = known_state(table_of(line, owner))
    noted = {key: re.search(rf"([\d.,]+) ?{unit}", state.note) for key, unit in (("speed", "m/min"), ("feed", "mm/"))}
    known = {key: getattr(state, key) for key in FIGURES} | {
        key: match and match[1].replace(".", current().decimal_mark) for key, match in noted.items()
    }
    typed = {key: fields.typed(value) for key, value in (_DEFAULTS | known).items()}
    typed |= screen.services.remembered.get(_shelf(screen, owner))

    def typed_fields(labels: dict[str, str]) -> list[Content]:
        return [fields.field(tr(label), key, typed.get(key)) for key, label in labels.items()]

    materials = {material: tr(_MATERIALS[material]) for material in MATERIALS}
    hint = tr("One a row: speed, feed, tool life in minutes. Five or more, well spread, make the estimates your own.")
    body = [
        html.H3(tr("One setting that you have measured")),
        fields.group(
            *typed_fields(_KNOWN), fields.select(tr(_LABELS["material"]), "material", materials, typed["material"])
        ),
        html.H3(tr("What quality allows")),
        ui.caption(
            tr(
                "An empty field means {share} from the measured setting. The preview asks about more feed.",
                share=wording.percent(_NEAR),
            )
        ),
        fields.group(*typed_fields(_RANGES), *typed_fields(_STEPS)),
        html.H3(tr("Optional")),
        fields.group(
            fields.field(
                tr(_LABELS["force_exponent"]),
                "force_exponent",
                typed["force_exponent"],
                hint=tr("Of feed: {low} to {high} in turning", low=wording.number(0.7), high=wording.number(0.85, 2)),
            ),
            fields.text_area(tr(_LABELS["trials"]), "trials", typed.get("trials", ""), hint),
        ),
    ]
    return Dialog(
        tr("Build settings for {machine}", machine=owner_text(line, owner)),
        body,
        [ui.submit(tr("Preview"), preview.id(target=target))],
        "xl",
    )


def _trials(form: Form) -> list[ToolTrial]:
    trials = []
    for number, line in enumerate(form.text("trials").splitlines(), 1):
        if not line.strip() or (number == 1 and not line.strip()[0].isdigit()):
            continue
        cells = re.split(r"\s*;\s*|,?\s+", line.strip())
        try:
            speed, feed, minutes = map(typed_number, cells if len(cells) > 1 else line.split(","))
        except ValueError:
            raise form.refuse(
                "trials", tr("row {number} needs three numbers: speed, feed and minutes.", number=number)
            ) from None
        trials.append((speed, feed, minutes))
    return trials


def _recipe(form: Form, fit: ToolLifeFit | None) -> Recipe:
    """The builder's inputs from the form. A fitted exponent that is implausible gives way to the usual one."""
    known = {key: form.number(key) for key in _KNOWN}
    for key in (key for key in _KNOWN if known[key] <= 0 and key not in ("idle_kw", "power_kw")):
        raise form.refuse(key, tr("must be above 0."))
    cycle, cutting, idle = known.pop("cycle_s"), known["cutting_s"], known["idle_kw"]
    if cutting > cycle:
        raise form.refuse("cutting_s", tr("is longer than the cycle. Correct one of them."))
    if idle > known["power_kw"]:
        raise form.refuse("idle_kw", tr("is above the average power. Correct one of them."))
    data: dict[str, object] = {
        **known,
        "handling_s": cycle - cutting,
        "power_kw": idle + (known["power_kw"] - idle) * cycle / cutting,
    }
    for name in ("speed", "feed"):
        near = (float(f"{known[name] * factor:.3g}") for factor in (1 - _NEAR, 1 + _NEAR))
        data[f"{name}_range"] = tuple(abs(form.optional(f"{name}_{side}") or edge) for side, edge in enumerate(near))
    for key in (key for key in _STEPS if not form.count(key)):
        raise form.refuse(key, tr("must be at least 1."))
    data |= {"steps": tuple(map(form.whole, _STEPS)), "force_exponent": form.number("force_exponent")}
    data["n"] = fit.n if fit and fit.n_is_likely else MATERIALS.get(form.text("material"), MATERIALS["carbide"])
    data["m"] = fit.m if fit and fit.n_is_likely and fit.m_is_likely else USUAL_FEED_EXPONENT
    return form.checked(Recipe, data)


def _build(screen: Screen, owner: Owner, form: Form) -> _Built:
    fit = fit_tool_life(trials) if (trials := _trials(form)) else None
    trusted = fit is not None and not fit.warnings
    measured = [state for state in table_of(screen.situation.line, owner) if not state.estimated]
    recipe = _recipe(form, fit)
    states = honest_states(recipe, measured, trials if trusted else ())
    rougher = {setting_id(speed, feed) for speed, feed in recipe.settings() if feed > recipe.feed}
    return _Built(states, trials, fit, trusted, [s for s in states if not (s.estimated and s.id in rougher)])


def _worth_of_feed(screen: Screen, owner: Owner, built: _Built, cycle_s: float) -> str:
    """In tools at the measured cycle, and on the present order."""
    situation, machine = screen.situation, screen.situation.line.by_id[owner[1]]
    tools, costs, currency = [], [], situation.line.currency
    for table in (built.usual_feed, built.states):
        lives = [state.tool_life for state in table if state.cycle_s <= cycle_s + 0.01]
        tools.append(wording.money(float(tool_cost(machine, np.array(lives)).min()), currency))
        changed = replace(situation, line=with_tables(situation.line, {owner: table}), conditions={}, run=None)
        best = best_plan(Space(changed, Budget(_PATIENCE)))[0] if situation.remaining else None
        costs.append(cost_of(changed, best) if best else math.inf)
    saved = costs[0] - costs[1]
    return wording.sentences(
        tr("At the measured cycle, tools would cost {less} a unit, not {more}.", less=tools[1], more=tools[0])
        if tools[0] != tools[1]
        else tr("At the measured cycle it saves no tools."),
        1 <= saved < math.inf
        and tr("On the present order it saves about {amount}.", amount=wording.amount(saved, currency)),
        saved < 1 and tr("On the present order it saves nothing."),
        saved == math.inf and tr("The present order has a plan only with it."),
    )


def _certainty(built: _Built) -> list[Content]:
    fit, far = built.fit, sum(state.try_first for state in built.states)
    if built.trusted and fit and fit.scatter is not None:
        said = tr(
            "Your trials lie about {percent} % from the fit, so expect tool life to be off by as much.",
            percent=wording.whole(fit.scatter * 100),
        )
    else:
        said = tr(
            "Tool life is a rough guess: against measured turning data, a material's usual exponents were typically "
            "off by 28 to 55 %. The nearer to your setting, the better it holds."
        )
    notes = [ui.note(text, "warn") for text in (fit.warnings if fit else ())]
    if fit and not (fit.n_is_likely and (fit.m is None or fit.m_is_likely)):
        notes.append(ui.note(tr("The usual exponent is used in place of the one that cannot be right.")))
    far_off = plural(
        far,
        "{count} setting (diamond) lies over {share} % from your own, "
        "or differs from its tool life over {times} times.",
        "{count} settings (diamonds) lie over {share} % from your own, "
        "or differ from its tool life over {times} times.",
        share=round(FAR_SETTING * 100),
        times=wording.number(FAR_LIFE),
    )
    flagged = tr("A proposal that uses one says “try first”.")
    return [*notes, ui.note(wording.sentences(said, far_off, flagged) if far else said)]


def _chart(title: str, figure: Figure) -> Content:
    return ui.div("stack", html.H3(title), ui.picture(figure, title))


@action("supervisor")
def preview(tap: Tap, target: Target, sure: Sequence[str] = ()) -> Dialog | None:
    screen, form, owner = tap.screen, tap.form, target.owner(tap.screen)
    built, typed = _build(screen, owner, form), {key: form.text(key) for key in _LABELS}
    doubts = machine_doubts({key: form.number(key) for key in _KNOWN}, list(screen.situation.line.by_id.values()))
    if is_queried(tap, doubts, sure, partial(preview.id, target=target)):
        return None
    screen.services.remembered.put(_shelf(screen, owner), typed)
    estimates = sum(state.estimated for state in built.states)
    title = tr(
        "Measured (filled): {measured}. Estimated (hollow): {estimated}",
        measured=wording.whole(len(built.states) - estimates),
        estimated=wording.whole(estimates),
    )
    charts = [_chart(title, states_figure(built.states))]
    if fit := built.fit:
        law = wording.dotted(
            "v", f"T^{wording.number(fit.n, 3)}", fit.m is not None and f"f^{wording.number(fit.m, 3)}"
        )
        charts.append(
            _chart(
                wording.commas(
                    tr("Fit: {formula} is constant", formula=law),
                    fit.spare and f"R² {wording.number(fit.r_squared, 2)}",
                ),
                fit_figure(fit, built.trials),
            )
        )
    rows = [
        [
            wording.setting(state.id, state.note),
            wording.number(state.cycle_s),
            wording.whole(state.tool_life),
            wording.number(state.power_kw, 2),
            tr("Try first") if state.try_first else tr("Estimated") if state.estimated else tr("Measured"),
        ]
        for state in built.states[:_MOST_LISTED]
    ]
    table = ui.table(
        [tr("Setting"), tr("Cycle time, s"), tr("Tool life, units"), tr("Power, kW"), tr("Trust")], rows, "numbers"
    )
    more = (
        ui.caption(tr("These are the first {number}.", number=_MOST_LISTED))
        if len(built.states) > _MOST_LISTED
        else None
    )
    back, usual = ui.button(tr("Back"), open_builder.id(target=target)), use.id(target=target, typed=typed)
    buttons, question = (
        [back, ui.submit(plural(len(built.states), "Use this {count} setting", "Use these {count} settings"), usual)],
        None,
    )
    if rougher := len(built.states) - len(built.usual_feed):
        asked = plural(
            rougher,
            "{count} setting has more feed than you measured, which leaves a rougher surface. Does quality allow that?",
            "{count} settings have more feed than you measured, which leaves a rougher surface. "
            "Does quality allow that?",
        )
        question = ui.note(
            wording.sentences(asked, _worth_of_feed(screen, owner, built, form.number("cycle_s"))), "warn"
        )
        allow = ui.button(tr("Allow more feed"), use.id(target=target, typed=typed, more_feed=True))
        buttons = [back, allow, ui.submit(tr("Use them without more feed"), usual)]
    body = [question, *_certainty(built), ui.div("halves", *charts), table, more]
    return Dialog(
        tr("Estimated settings for {machine}", machine=owner_text(screen.situation.line, owner)), body, buttons, "xl"
    )


@action("supervisor")
def use(tap: Tap, target: Target, typed: dict[str, str], more_feed: bool = False) -> Done:
    owner = target.owner(tap.screen)
    built = _build(tap.screen, owner, Form(typed, translated(_LABELS)))
    states = built.states if more_feed else built.usual_feed
    return save_tables(tap, {owner: states}, _ESTIMATED)
