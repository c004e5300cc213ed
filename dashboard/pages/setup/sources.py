"""The card of the machines' signals, and connecting a machine in three steps: address, signals, and states."""

import json
from collections.abc import Hashable
from contextlib import suppress

from dash import ALL, Input, dcc, html, set_props

from dashboard.components.line_fields import translated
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
from solver.language import marked, plural, tr, tr_as

_SIGNALS: dict[Signal, str] = {
    "count": marked("Part counter"),
    # Translators: what a machine reports that it is doing, such as running or idle.
    "state": marked("State"),
    # Translators: electric power, in kW.
    "power": marked("Power"),
}
_STATES: dict[MachineStatus, str] = {
    "running": marked("Running"),
    "idle": marked("Idle"),
    "paused": marked("Paused in mid-cycle"),
    "fault": marked("Fault"),
}
# Translators: OPC UA's modes of security.
_SECURITY = {"none": marked("None"), "sign": marked("Sign"), "encrypt": marked("Sign and encrypt")}
_COUNT_KINDS = {
    # Translators: a choice that leaves it to Taktboard to detect this.
    "auto": marked("Detect it"),
    "total": marked("A total"),
    "increments": marked("The parts since the last message"),
    "pulses": marked("A pulse for each count"),
}
_DIGITS = {"": marked("Detect it"), "hex": marked("Hexadecimal")}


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
    connect = ui.button(tr("Connect a machine"), ask_address.id(), enabled=screen.may("supervisor"))
    if not links:
        said = tr("Optional: machines can report their counts and stops through MTConnect, OPC UA or MQTT.")
        return ui.card(tr("Machine signals"), ui.caption(said), tools=[connect])
    table = ui.table(
        [tr("Machine"), tr("Source"), tr("Now"), tr("Parts seen"), ""], [_row(screen, link) for link in links]
    )
    return ui.card(tr("Machine signals"), table, ui.caption(_counting(screen)), tools=[connect])


def _row(screen: Screen, link: Link) -> list[Content]:
    hub, allowed, place = screen.services.signals, screen.may("supervisor"), place_of(link.key)
    gone = "" if hub.workplan(screen.log).machines_behind(link.key) else tr("The line no longer has this machine.")
    buttons = [
        ui.button(tr_as("verb", "Change"), ask_address.id(place=place), enabled=allowed and not gone),
        ui.button(tr("Remove"), ask_remove.id(place=place), enabled=allowed),
    ]
    return [
        _label(screen, link.key),
        [KINDS[link.source.kind], ui.caption(link.source.url)],
        [ui.status(*status(link, hub.now())[:2]), ui.caption(gone or link.problem)],
        wording.whole(link.tracker.parts),
        ui.div("row-of joined", *buttons),
    ]


def _counting(screen: Screen) -> str:
    hub = screen.services.signals
    workplan = hub.workplan(screen.log)
    if screen.log.clock != "real":
        return tr("This line has a practice clock, so it shows signals but takes no counts or questions from them.")
    if workplan.counter is None:
        return tr("The last machine works a second shift, so counts are typed for now.")
    line = workplan.situation.line
    machine = line.label(workplan.counter)
    if not (counting := counting_links(workplan, hub.links(screen.log.key))):
        if line.by_id[workplan.counter].count > 1:
            mend = tr("Connect the count of each of the last machines, {machine}, to end that.", machine=machine)
        else:
            mend = tr("Connect the count of the last machine, {machine}, to end that.", machine=machine)
        return wording.sentences(tr("Counts are still typed."), mend)
    if warnings := hub.warnings(screen.log):
        return wording.sentences(warnings[0], tr("Tap Change to say what kind of counter it is."))
    if not any(link.checkpoint.has_counted for link in counting):
        return tr(
            "{machine} counts toward the order from its first part. If its counter never moves, count cycles.",
            machine=machine,
        )
    return tr("The parts of {machine} count toward the order. A typed count corrects them.", machine=machine)


@action("supervisor")
def ask_remove(tap: Tap, place: str) -> Dialog:
    key = key_at(tap.screen, place)
    said = html.P(tr("It will no longer be read, and its password is forgotten. What it has counted stays."))
    confirm = ui.submit(tr("Remove"), remove.id(place=place_of(key)), look="danger")
    return Dialog(tr("Remove the source of {machine}?", machine=_label(tap.screen, key)), [said], [confirm], None)


@action("supervisor")
def remove(tap: Tap, place: str) -> Done:
    tap.screen.services.signals.remove_source(key := key_at(tap.screen, place), tap.screen.person)
    return Done(tr("{machine} is no longer read", machine=_label(tap.screen, key)))


def _label(screen: Screen, key: SourceKey) -> str:
    return key.label(screen.situation.line)


def place_of(key: SourceKey) -> str:
    return f"{key.unit} {key.machine}"


def key_at(screen: Screen, place: str) -> SourceKey:
    unit, _, machine = place.partition(" ")
    if not (unit.isascii() and unit.isdecimal() and len(unit) < 5 and machine):
        raise Missing(tr("Choose a machine."))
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
    public = known.public() if known else {}
    kept = {
        name: tr("Leave it empty to keep the stored one") if known and getattr(known, name) else "" for name in SECRETS
    }
    access = [
        fields.field(tr("User name"), "username", public.get("username"), kind="text"),
        fields.field(tr("Password"), "password", kind="password", hint=kept["password"]),
        fields.select(tr("OPC UA security"), "security", translated(_SECURITY), public.get("security", "")),
        fields.text_area(
            tr("Certificate to trust"), "certificate", public.get("certificate", ""), tr("As PEM text, if needed")
        ),
        fields.text_area(tr("Client certificate"), "client_certificate", public.get("client_certificate", "")),
        fields.text_area(tr("Client key"), "client_key", hint=kept["client_key"]),
    ]
    places = {place_of(key): _label(screen, key)} if key else _free_places(screen)
    body = [
        fields.group(fields.select(tr("Machine"), "place", places)),
        fields.choices(tr("Protocol"), "kind", dict(KINDS.items()), public.get("kind", "mtconnect")),
        fields.field(
            tr("Address"),
            "url",
            public.get("url"),
            kind="text",
            hint=tr("Like {example}", example=wording.commas(*EXAMPLES.values())),
        ),
        html.Details([html.Summary(tr("User name, password and certificates")), fields.group(*access)]),
        ui.caption(tr("Taktboard only reads. Nothing is ever written to a machine.")),
    ]
    return Dialog(tr("Connect a machine"), body, [ui.submit(tr("Look for signals"), look.id(token=token))])


def _free_places(screen: Screen) -> dict[str, str]:
    """The last operation first, since its parts are the ones that count."""
    line, taken = screen.situation.line, [link.key for link in screen.services.signals.links(screen.log.key)]
    places: dict[str, str] = {}
    for machine in (*line.machines[-1:], *line.machines[:-1], *line.spares):
        own = [key.unit for key in taken if key.machine == machine.id]
        name = line.label(machine.id)
        for unit in range(1, machine.count + 1) if machine.count > 1 and 0 not in own else ():
            label = tr("{machine}, machine {number} of {all}", machine=name, number=unit, all=machine.count)
            places |= {} if unit in own else {f"{unit} {machine.id}": label}
        if not own:
            together = plural(
                machine.count,
                "{machine}, all {count} on one counter",
                "{machine}, all {count} on one counter",
                machine=name,
            )
            places[f"0 {machine.id}"] = together if machine.count > 1 else name
    if not places:
        raise Missing(tr("Every machine has a source. Use Change to give one another."))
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
    return _signals_dialog(tap.screen, draft)


def _draft(tap: Tap, token: str) -> SourceDraft:
    return tap.screen.services.signals.drafts.get(token, tap.screen.person.name)


# 2. The signals


@action("supervisor")
def ask_signals(tap: Tap, token: str) -> Dialog:
    return _signals_dialog(tap.screen, _draft(tap, token))


def _signals_dialog(screen: Screen, draft: SourceDraft) -> Dialog:
    kind, known = draft.server.kind, draft.source.model_dump(exclude=SECRETS) if draft.source else {}
    devices = {item.device: item.device for item in draft.items}
    chosen: list[Content] = (
        [fields.select(tr("Device"), "device", devices, known.get("device", ""))]
        if kind == "mtconnect" and devices
        else []
    )
    chosen += [_signal_field(draft, signal, known) for signal in _SIGNALS]
    typed = []
    for signal, label in translated(_SIGNALS).items() if kind != "mtconnect" else ():
        # Translators: a topic is MQTT's, and a node id is OPC UA's.
        place = tr("{signal}: topic", signal=label) if kind == "mqtt" else tr("{signal}: node id", signal=label)
        typed.append(fields.field(place, signal, kind="text"))
        typed += [fields.field(tr("{signal}: JSON field", signal=label), f"{signal}_field", kind="text")] * (
            kind == "mqtt"
        )
    if kind == "mtconnect":
        chosen.append(
            fields.field(
                tr("Only this program"),
                "program",
                known.get("program"),
                kind="text",
                hint=tr("Like {example}", example="RING*"),
            )
        )
    else:
        chosen.append(
            fields.select(tr("Power is in"), "power_unit", {"kW": "kW", "W": "W"}, known.get("power_unit", ""))
        )
    if kind == "mqtt":
        hint = tr("If messages say when they were sent")
        chosen.append(
            fields.field(tr("JSON field of the time"), "time_field", known.get("time_field"), kind="text", hint=hint)
        )
        chosen += [
            fields.field(
                # Translators: MQTT's last will, which the broker sends when the publisher is gone.
                tr("Topic of the last will"),
                "will_topic",
                known.get("will_topic"),
                kind="text",
                hint=tr("If it has its own"),
            ),
            fields.field(
                tr("Text of the last will"),
                "will_text",
                known.get("will_text"),
                kind="text",
                hint=tr("Unless it is {word}", word="offline"),
            ),
        ]
    sources = {"counter": tr("The part counter"), "cycles": tr("Completed cycles")}
    body = [
        _found(draft),
        fields.group(*chosen),
        fields.choices(
            tr("Count parts from"), "parts_from", sources, "cycles" if known.get("count_cycles") else "counter"
        ),
        html.Details(
            [html.Summary(tr("Not in the lists? Type it")), fields.group(*typed)],
            open=not draft.items or _is_cut(draft),
        )
        if typed
        else None,
    ]
    buttons = [
        ui.button(tr("Back"), ask_address.id(token=draft.token)),
        ui.submit(tr("See live values"), choose.id(token=draft.token)),
    ]
    return Dialog(tr("The signals of {machine}", machine=_label(screen, draft.key)), body, buttons)


def _is_cut(draft: SourceDraft) -> bool:
    return len(draft.items) >= MOST_ITEMS or any(item.cut for item in draft.items)


def _found(draft: SourceDraft) -> Content:
    if not draft.items:
        return ui.note(tr("The server answers, but shows no values now. Type their names below."), "warn")
    if _is_cut(draft):
        example = {"opcua": "opc.tcp://HOST:4840/Objects/Line/Lathe", "mqtt": "mqtt://HOST/plant/m1"}.get(
            draft.server.kind
        )
        said = wording.sentences(
            plural(len(draft.items), "The list is cut after {count} value.", "The list is cut after {count} values."),
            example
            and tr(
                "To reach the rest, go back and add a path to the address, like {example}, or type the names below.",
                example=example,
            ),
        )
        return ui.note(said, "warn")
    said = plural(
        len(draft.items),
        "Found {count} value. Choose those of this machine.",
        "Found {count} values. Choose those of this machine.",
    )
    return ui.note(said, "calm")


def _signal_field(draft: SourceDraft, signal: Signal, known: dict[str, str]) -> Content:
    def text(item: Item) -> str:
        return " › ".join(filter(None, [item.device, item.label])) + f" = {item.value[:30]}"

    options = {"": tr("The device's usual one") if draft.server.kind == "mtconnect" else tr("None")}
    options |= {json.dumps([x.address, x.field]): text(x) for x in draft.items if x.suits in (None, signal)}
    value = json.dumps([known[signal], known[f"{signal}_field"]]) if known.get(signal) else ""
    stored = known.get(signal), known.get(f"{signal}_field")
    alike = [x for x in draft.items if x.alias and stored in ((x.alias, x.field), (x.address, x.alias))]
    options.setdefault(
        value, text(alike[0]) if alike else " › ".join(filter(None, [known.get(signal), known.get(f"{signal}_field")]))
    )
    return fields.select(tr(_SIGNALS[signal]), f"{signal}_found", options, value)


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
    return _states_dialog(tap.screen, draft, _preview(tap.screen, draft, source))


def _named(form: Form, signal: Signal) -> tuple[str, str]:
    """What was typed, or else what was picked."""
    try:
        address, field = json.loads(form.text(f"{signal}_found") or '["", ""]')
    except (ValueError, TypeError):
        raise form.refuse(f"{signal}_found", tr("is not in the list. Choose again.")) from None
    return form.text(signal) or address, form.text(f"{signal}_field") or ("" if form.text(signal) else field)


def _preview(screen: Screen, draft: SourceDraft, source: Source) -> Link:
    hub = screen.services.signals
    return hub.drafts.preview(draft, source, hub.workplan(screen.log).pace(draft.key))


# 3. The states, and live values


def _states_dialog(screen: Screen, draft: SourceDraft, preview: Link) -> Dialog:
    source = preview.source
    mapping = [
        fields.field(label, f"is_{state}", ", ".join(v for v, s in source.states.items() if s == state), kind="text")
        for state, label in translated(_STATES).items()
    ]
    said = tr(
        "Which values of the state mean what? Put commas between them. Usual words such as ACTIVE are known already."
    )
    patience = fields.field(tr("Ask about a stop after, minutes"), "ask_after_min", source.ask_after_min)
    body = [
        ui.div("live-values stack", *_live_values(preview, source), id="live-values"),
        dcc.Interval(id={"preview": draft.token}, interval=1000),
        fields.group(*_counter_fields(source)) if source.has_parts else None,
        *([ui.caption(said), fields.group(*mapping)] if source.has_state else []),
        fields.group(patience),
    ]
    buttons = [
        ui.button(tr("Back"), ask_signals.id(token=draft.token)),
        ui.submit(tr("Save"), save.id(token=draft.token)),
    ]
    return Dialog(tr("Live values of {machine}", machine=_label(screen, draft.key)), body, buttons)


def _counter_fields(source: Source) -> list[Content]:
    # Translators: how many parts one step of the counter stands for.
    parts = fields.field(
        tr("Parts a count"), "parts_per_count", source.parts_per_count, hint=tr("12 if it counts trays of 12")
    )
    if source.count_cycles:
        return [parts]
    kind = fields.select(tr("The counter gives"), "count_kind", translated(_COUNT_KINDS), source.count_kind)
    return [
        kind,
        fields.select(tr("Its digits"), "digits", translated(_DIGITS), "hex" if source.count_hex else ""),
        parts,
    ]


def _counter_in(form: Form) -> dict[str, object]:
    parts = form.count("parts_per_count") if "parts_per_count" in form.values else 1
    return {
        "count_kind": form.text("count_kind") or "auto",
        "count_hex": bool(form.text("digits")),
        "parts_per_count": parts,
    }


def _last_rise(preview: Link, source: Source) -> str:
    if not preview.tracker.rises:
        return tr("No part has been counted yet.") if source.has_parts and not source.count_cycles else ""
    counts = preview.tracker.rises[-1].counts
    return plural(
        counts * source.parts_per_count,
        "The counter last rose by {counts}. That was {count} part: right?",
        "The counter last rose by {counts}. That was {count} parts: right?",
        counts=wording.whole(counts),
    )


def _live_values(preview: Link, source: Source) -> list[Content]:
    with preview.lock:
        if not preview.connected:
            return [ui.note(preview.problem, "warn") if preview.problem else ui.note(tr("Connecting…"), "calm")]
        tracker, values = preview.tracker, preview.values
        names = translated(_STATES)
        meanings = [wording.remarked(v, names.get(source.meaning(v), tr("Not mapped"))) for v in preview.state_values]
        rise = _last_rise(preview, source)
        stats = [
            ui.stat(tr("State"), (values.get("state") or "–")[:24]),
            ui.stat(tr("Counter"), (values.get("count") or "–")[:16]),
            ui.stat(tr("Parts seen"), wording.whole(tracker.parts)),
            ui.stat(tr("Cycle"), f"{wording.number(tracker.cycle_s)} s" if tracker.cycle_s else "–"),
            ui.stat(tr("Power"), "–" if tracker.power_kw is None else f"{wording.number(tracker.power_kw)} kW"),
        ]
    seen = (
        tr("States seen: {states}", states=", ".join(meanings))
        if meanings
        else tr("Connected. Values appear as the machine sends them.")
    )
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
        raise Missing(tr("The signals are not chosen yet. Go back and choose them."))
    for value, state in _mapping(form):
        if states.setdefault(value, state) != state:
            other = tr(_STATES[states[value]])
            said = tr("has {value}, which is also under {field}. Keep it in one field.", value=value, field=other)
            raise form.refuse(f"is_{state}", said)
    given = {"states": states, "ask_after_min": form.number("ask_after_min"), **_counter_in(form)}
    hub.set_source(draft.key, form.checked(Source, draft.source.model_dump() | given), tap.screen.person)
    hub.drafts.end(draft)
    return Done(tr("{machine} is connected", machine=_label(tap.screen, draft.key)))
