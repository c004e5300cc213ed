"""The card of the machines' signals, and connecting a machine in three steps: address, signals, and states."""

import json
from collections.abc import Hashable
from contextlib import suppress

from dash import ALL, Input, dcc, html, set_props

from dashboard.components.signals import status
from dashboard.errors import Missing
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import (
    EXAMPLES,
    KINDS,
    MOST_ITEMS,
    SECRETS,
    Item,
    Link,
    MachineStatus,
    Server,
    Signal,
    Source,
    SourceDraft,
    SourceKey,
    counting_links,
)
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import CaseError, wording
from solver.language import plural

_SIGNALS: dict[Signal, str] = {"count": "Part counter", "state": "State", "power": "Power"}
_STATES: dict[MachineStatus, str] = {
    "running": "Running",
    "idle": "Idle",
    "paused": "Paused in mid-cycle",
    "fault": "Fault",
}
_SECURITY = {"none": "None", "sign": "Sign", "encrypt": "Sign and encrypt"}
_COUNT_KINDS = {
    "auto": "Find out",
    "total": "A total",
    "increments": "The parts since the last message",
    "pulses": "A pulse for each count",
}
_DIGITS = {"": "Find out", "hex": "Hexadecimal"}
_KEPT = "Leave it empty to keep the stored one"


def version(screen: Screen) -> Hashable:
    hub = screen.services.signals
    return tuple(
        (id(x), status(x, hub.now()), x.problem, x.tracker.parts, x.checkpoint.doubted)
        for x in hub.links(screen.log.key)
    )


def card(screen: Screen) -> Content:
    if not screen.situation.line.machines:
        return None
    links = screen.services.signals.links(screen.log.key)
    connect = ui.button("Connect a machine", ask_address.id(), enabled=screen.may("supervisor"))
    if not links:
        said = "Optional: machines can report their counts and stops through MTConnect, OPC UA or MQTT."
        return ui.card("Machine signals", ui.caption(said), tools=[connect])
    table = ui.table(["Machine", "Source", "Now", "Parts seen", ""], [_row(screen, link) for link in links])
    return ui.card("Machine signals", table, ui.caption(_counting(screen)), tools=[connect])


def _row(screen: Screen, link: Link) -> list[Content]:
    hub, allowed, place = screen.services.signals, screen.may("supervisor"), place_of(link.key)
    gone = "" if hub.workplan(screen.log).machines_behind(link.key) else "The line no longer has this machine."
    buttons = [
        ui.button("Change", ask_address.id(place=place), enabled=allowed and not gone),
        ui.button("Remove", ask_remove.id(place=place), enabled=allowed),
    ]
    return [
        label_of(link.key),
        [KINDS[link.source.kind], ui.caption(link.source.url)],
        [ui.status(*status(link, hub.now())[:2]), ui.caption(gone or link.problem)],
        f"{link.tracker.parts:,}",
        ui.div("row-of joined", *buttons),
    ]


def _counting(screen: Screen) -> str:
    hub = screen.services.signals
    workplan = hub.workplan(screen.log)
    if screen.log.clock != "real":
        return "This line has a practice clock, so it shows signals but takes no counts or questions from them."
    if workplan.counter is None:
        return "The last machine works a second shift, so counts are typed for now."
    if not (counting := counting_links(workplan, hub.links(screen.log.key))):
        counter = wording.remarked(
            workplan.counter, workplan.situation.line.by_id[workplan.counter].count > 1 and "each of its machines"
        )
        return f"Counts are still typed. Connect the count of the last operation, {counter}, to end that."
    if warnings := hub.warnings(screen.log):
        return f"{warnings[0]} Tap Change to say what kind of counter it is."
    if not any(link.checkpoint.has_counted for link in counting):
        return (
            f"{workplan.counter} counts toward the order from its first part. If its counter never moves, count cycles."
        )
    return f"The parts of {workplan.counter} count toward the order. A typed count corrects them."


@action("supervisor")
def ask_remove(tap: Tap, place: str) -> Dialog:
    key = key_at(tap.screen, place)
    said = html.P("It will no longer be read, and its password is forgotten. What it has counted stays.")
    confirm = ui.submit("Remove", remove.id(place=place_of(key)), look="danger")
    return Dialog(f"Remove the source of {label_of(key)}?", [said], [confirm], None)


@action("supervisor")
def remove(tap: Tap, place: str) -> Done:
    tap.screen.services.signals.remove_source(key := key_at(tap.screen, place), tap.screen.person)
    return Done(f"{label_of(key)} is no longer read")


def label_of(key: SourceKey) -> str:
    return f"{key.machine} #{key.unit}" if key.unit else key.machine


def place_of(key: SourceKey) -> str:
    return f"{key.unit} {key.machine}"


def key_at(screen: Screen, place: str) -> SourceKey:
    unit, _, machine = place.partition(" ")
    if not (unit.isascii() and unit.isdecimal() and len(unit) < 5 and machine):
        raise Missing("Choose a machine.")
    return SourceKey(screen.log.key, machine, int(unit))


def _stored(screen: Screen, key: SourceKey) -> Source | None:
    return link.source if (link := screen.services.signals.link(key)) else None


# 1. The address


@action("supervisor")
def ask_address(tap: Tap, place: str = "", token: str = "") -> Dialog:
    """For a new source, the one at `place`, or the draft with this token."""
    screen = tap.screen
    draft = _draft(tap, token) if token else None
    key = draft.key if draft else key_at(screen, place) if place else None
    known = draft.server if draft else key and _stored(screen, key)
    shown = known.public() if known else {}
    kept = {name: _KEPT if known and getattr(known, name) else "" for name in SECRETS}
    access = [
        fields.field("User name", "username", shown.get("username"), kind="text"),
        fields.field("Password", "password", kind="password", hint=kept["password"]),
        fields.select("OPC UA security", "security", _SECURITY, shown.get("security", "")),
        fields.text_area("Certificate to trust", "certificate", shown.get("certificate", ""), "As PEM text, if needed"),
        fields.text_area("Client certificate", "client_certificate", shown.get("client_certificate", "")),
        fields.text_area("Client key", "client_key", hint=kept["client_key"]),
    ]
    places = {place_of(key): label_of(key)} if key else _free_places(screen)
    body = [
        fields.group(fields.select("Machine", "place", places)),
        fields.choices("Protocol", "kind", dict(KINDS.items()), shown.get("kind", "mtconnect")),
        fields.field(
            "Address", "url", shown.get("url"), kind="text", hint=f"Like {wording.commas(*EXAMPLES.values())}"
        ),
        html.Details([html.Summary("User name, password and certificates"), fields.group(*access)]),
        ui.caption("Taktboard only reads. Nothing is ever written to a machine."),
    ]
    return Dialog("Connect a machine", body, [ui.submit("Look for signals", look.id(token=token))])


def _free_places(screen: Screen) -> dict[str, str]:
    """The last operation first, since its parts are the ones that count."""
    line, taken = screen.situation.line, [link.key for link in screen.services.signals.links(screen.log.key)]
    places: dict[str, str] = {}
    for machine in (*line.machines[-1:], *line.machines[:-1], *line.spares):
        own = [key.unit for key in taken if key.machine == machine.id]
        name = wording.dotted(machine.id, machine.name)
        for unit in range(1, machine.count + 1) if machine.count > 1 and 0 not in own else ():
            places |= {} if unit in own else {f"{unit} {machine.id}": f"{name}, machine {unit} of {machine.count}"}
        if not own:
            places[f"0 {machine.id}"] = f"{name}, all {machine.count} on one counter" if machine.count > 1 else name
    if not places:
        raise Missing("Every machine has a source. Use Change to give one another.")
    return places


@action("supervisor")
def look(tap: Tap, token: str) -> Dialog:
    form, hub, key = tap.form, tap.screen.services.signals, key_at(tap.screen, tap.form.text("place"))
    hub.check(key)
    given = {name: form.text(name) for name in Server.model_fields} | {"password": form.values.get("password") or ""}
    given["security"] = given["security"] if given["kind"] == "opcua" else "none"
    known = _draft(tap, token).server if token else _stored(tap.screen, key)
    if known and known.url == given["url"]:  # a stored secret goes to no other address
        for secret, owner in (("password", "username"), ("client_key", "client_certificate")):
            if not given[secret] and given[owner] == getattr(known, owner).strip():
                given[secret] = getattr(known, secret)
    draft = hub.drafts.begin(key, form.checked(Server, given), tap.screen.person.name)
    if (stored := _stored(tap.screen, key)) and stored.kind == draft.server.kind:
        draft.source = stored
    return _signals_dialog(draft)


def _draft(tap: Tap, token: str) -> SourceDraft:
    return tap.screen.services.signals.drafts.get(token, tap.screen.person.name)


# 2. The signals


@action("supervisor")
def ask_signals(tap: Tap, token: str) -> Dialog:
    return _signals_dialog(_draft(tap, token))


def _signals_dialog(draft: SourceDraft) -> Dialog:
    kind, known = draft.server.kind, draft.source.model_dump(exclude=SECRETS) if draft.source else {}
    devices = {item.device: item.device for item in draft.items}
    chosen: list[Content] = (
        [fields.select("Device", "device", devices, known.get("device", ""))] if kind == "mtconnect" and devices else []
    )
    chosen += [_signal_field(draft, signal, known) for signal in _SIGNALS]
    typed = []
    for signal, label in _SIGNALS.items() if kind != "mtconnect" else ():
        typed.append(fields.field(f"{label}: topic" if kind == "mqtt" else f"{label}: node id", signal, kind="text"))
        typed += [fields.field(f"{label}: JSON field", f"{signal}_field", kind="text")] * (kind == "mqtt")
    if kind == "mtconnect":
        chosen.append(
            fields.field("Only this program", "program", known.get("program"), kind="text", hint="Like RING*")
        )
    else:
        chosen.append(fields.select("Power is in", "power_unit", {"kW": "kW", "W": "W"}, known.get("power_unit", "")))
    if kind == "mqtt":
        hint = "If messages say when they were sent"
        chosen.append(
            fields.field("JSON field of the time", "time_field", known.get("time_field"), kind="text", hint=hint)
        )
        chosen += [
            fields.field(
                "Topic of the last will", "will_topic", known.get("will_topic"), kind="text", hint="If it has its own"
            ),
            fields.field(
                "Text of the last will", "will_text", known.get("will_text"), kind="text", hint="Unless it is offline"
            ),
        ]
    sources = {"counter": "The part counter", "cycles": "Completed cycles"}
    body = [
        _found(draft),
        fields.group(*chosen),
        fields.choices("Count parts from", "parts_from", sources, "cycles" if known.get("count_cycles") else "counter"),
        html.Details(
            [html.Summary("Not in the lists? Type it"), fields.group(*typed)],
            open=not draft.items or _is_cut(draft),
        )
        if typed
        else None,
    ]
    buttons = [
        ui.button("Back", ask_address.id(token=draft.token)),
        ui.submit("See live values", choose.id(token=draft.token)),
    ]
    return Dialog(f"The signals of {label_of(draft.key)}", body, buttons)


def _is_cut(draft: SourceDraft) -> bool:
    return len(draft.items) >= MOST_ITEMS or any(item.cut for item in draft.items)


def _found(draft: SourceDraft) -> Content:
    if not draft.items:
        return ui.note("The server answers, but shows no values now. Type their names below.", "warn")
    if _is_cut(draft):
        example = {"opcua": "opc.tcp://HOST:4840/Objects/Line/Lathe", "mqtt": "mqtt://HOST/plant/m1"}.get(
            draft.server.kind
        )
        said = wording.sentences(
            f"The list is cut after {wording.count(len(draft.items), 'value')}.",
            example
            and f"To reach the rest, go back and add a path to the address, like {example}, or type the names below.",
        )
        return ui.note(said, "warn")
    return ui.note(f"Found {wording.count(len(draft.items), 'value')}. Choose those of this machine.", "calm")


def _signal_field(draft: SourceDraft, signal: Signal, known: dict[str, str]) -> Content:
    def text(item: Item) -> str:
        return " › ".join(filter(None, [item.device, item.label])) + f" = {item.value[:30]}"

    options = {"": "The device's usual one" if draft.server.kind == "mtconnect" else "None"}
    options |= {json.dumps([x.address, x.field]): text(x) for x in draft.items if x.suits in (None, signal)}
    value = json.dumps([known[signal], known[f"{signal}_field"]]) if known.get(signal) else ""
    stored = known.get(signal), known.get(f"{signal}_field")
    alike = [x for x in draft.items if x.alias and stored in ((x.alias, x.field), (x.address, x.alias))]
    options.setdefault(
        value, text(alike[0]) if alike else " › ".join(filter(None, [known.get(signal), known.get(f"{signal}_field")]))
    )
    return fields.select(_SIGNALS[signal], f"{signal}_found", options, value)


@action("supervisor")
def choose(tap: Tap, token: str) -> Dialog:
    form, draft = tap.form, _draft(tap, token)
    given: dict[str, object] = {
        name: form.text(name) for name in ("device", "program", "time_field", "will_topic", "will_text")
    }
    given |= {"power_unit": form.text("power_unit") or "kW", "count_cycles": form.text("parts_from") == "cycles"}
    for signal in _SIGNALS:
        given[signal], given[f"{signal}_field"] = _named(form, signal)
    kept = (
        draft.source.model_dump(include={"states", "ask_after_min", "count_kind", "count_hex", "parts_per_count"})
        if draft.source
        else {}
    )
    source = form.checked(Source, draft.server.model_dump() | kept | given)
    return _states_dialog(draft, _preview(tap.screen, draft, source))


def _named(form: Form, signal: Signal) -> tuple[str, str]:
    """What was typed, or else what was picked."""
    try:
        address, field = json.loads(form.text(f"{signal}_found") or '["", ""]')
    except (ValueError, TypeError):
        raise form.refuse(f"{signal}_found", "is not in the list. Choose again.") from None
    return form.text(signal) or address, form.text(f"{signal}_field") or ("" if form.text(signal) else field)


def _preview(screen: Screen, draft: SourceDraft, source: Source) -> Link:
    hub = screen.services.signals
    return hub.drafts.preview(draft, source, hub.workplan(screen.log).pace(draft.key))


# 3. The states, and live values


def _states_dialog(draft: SourceDraft, preview: Link) -> Dialog:
    source = preview.source
    mapping = [
        fields.field(label, f"is_{state}", ", ".join(v for v, s in source.states.items() if s == state), kind="text")
        for state, label in _STATES.items()
    ]
    said = "Which values of the state mean what? Put commas between them. Usual words such as ACTIVE are known already."
    patience = fields.field("Ask about a stop after, minutes", "ask_after_min", source.ask_after_min)
    body = [
        ui.div("live-values stack", *_live_values(preview, source), id="live-values"),
        dcc.Interval(id={"preview": draft.token}, interval=1000),
        fields.group(*_counter_fields(source)) if source.has_parts else None,
        *([ui.caption(said), fields.group(*mapping)] if source.has_state else []),
        fields.group(patience),
    ]
    buttons = [ui.button("Back", ask_signals.id(token=draft.token)), ui.submit("Save", save.id(token=draft.token))]
    return Dialog(f"Live values of {label_of(draft.key)}", body, buttons)


def _counter_fields(source: Source) -> list[Content]:
    parts = fields.field("Parts a count", "parts_per_count", source.parts_per_count, hint="12 if it counts trays of 12")
    if source.count_cycles:
        return [parts]
    kind = fields.select("The counter gives", "count_kind", _COUNT_KINDS, source.count_kind)
    return [kind, fields.select("Its digits", "digits", _DIGITS, "hex" if source.count_hex else ""), parts]


def _counter_in(form: Form) -> dict[str, object]:
    parts = form.count("parts_per_count") if "parts_per_count" in form.values else 1
    return {
        "count_kind": form.text("count_kind") or "auto",
        "count_hex": bool(form.text("digits")),
        "parts_per_count": parts,
    }


def _last_rise(preview: Link, source: Source) -> str:
    if not preview.tracker.rises:
        return "No part has been counted yet." if source.has_parts and not source.count_cycles else ""
    counts = preview.tracker.rises[-1].counts
    return plural(
        counts * source.parts_per_count,
        "The counter last rose by {counts}. That was {count} part: right?",
        "The counter last rose by {counts}. That was {count} parts: right?",
        counts=f"{counts:,}",
    )


def _live_values(preview: Link, source: Source) -> list[Content]:
    with preview.lock:
        if not preview.connected:
            return [ui.note(preview.problem, "warn") if preview.problem else ui.note("Connecting…", "calm")]
        tracker, values = preview.tracker, preview.values
        meanings = [f"{v} ({_STATES.get(source.meaning(v), 'not mapped').lower()})" for v in preview.state_values]
        rise = _last_rise(preview, source)
        stats = [
            ui.stat("State", (values.get("state") or "–")[:24]),
            ui.stat("Counter", (values.get("count") or "–")[:16]),
            ui.stat("Parts seen", f"{tracker.parts:,}"),
            ui.stat("Cycle", f"{wording.number(tracker.cycle_s)} s" if tracker.cycle_s else "–"),
            ui.stat("Power", "–" if tracker.power_kw is None else f"{wording.number(tracker.power_kw)} kW"),
        ]
    seen = f"States seen: {', '.join(meanings)}" if meanings else "Connected. Values appear as the machine sends them."
    return [ui.div("stats", *stats), html.P(wording.sentences(rise, seen))]


def _mapping(form: Form) -> list[tuple[str, MachineStatus]]:
    typed = ((value.strip(), state) for state in _STATES for value in form.text(f"is_{state}").split(","))
    return [(value, state) for value, state in typed if value]


@action("supervisor", on=Input({"preview": ALL}, "n_intervals"))
def refresh_values(tap: Tap, preview: str) -> None:
    try:
        draft = _draft(tap, preview)
    except Missing:  # a tick that was on its way when the source was saved
        return
    if draft.source:
        source = draft.source
        with suppress(CaseError):  # half typed
            source = tap.form.checked(Source, source.model_dump() | _counter_in(tap.form))
        as_typed = source.model_copy(update={"states": dict(_mapping(tap.form))})
        set_props("live-values", {"children": _live_values(_preview(tap.screen, draft, source), as_typed)})


@action("supervisor")
def save(tap: Tap, token: str) -> Done:
    form, hub, draft, states = tap.form, tap.screen.services.signals, _draft(tap, token), dict[str, MachineStatus]()
    if draft.source is None:
        raise Missing("The signals are not chosen yet. Go back and choose them.")
    for value, state in _mapping(form):
        if states.setdefault(value, state) != state:
            raise form.refuse(f"is_{state}", f"has {value}, which also means {states[value]}. Keep it in one field.")
    given = {"states": states, "ask_after_min": form.number("ask_after_min"), **_counter_in(form)}
    hub.set_source(draft.key, form.checked(Source, draft.source.model_dump() | given), tap.screen.person)
    hub.drafts.end(draft)
    return Done(f"{label_of(draft.key)} is connected")
