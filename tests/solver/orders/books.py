"""Small order books for tests, as the plain data of a case file, and their replay by the timeline."""

from datetime import timedelta

import pytest

from solver import parse_case
from solver.domain import as_json, parse_event
from solver.plans import booked_periods
from solver.timeline import Timeline
from tests.builders import machine

WEEK = ["mon", "tue", "wed", "thu", "fri"]


def at(text):
    """A day of March 2026, with or without a time: "02", "02T09:30". The 2nd is a Monday."""
    return f"2026-03-{text}"


def order(id, quantity, due, product=None, start="02", **more):
    return {"id": id, "product": product, "quantity": quantity, "start": at(start), "due": at(due), **more}


def event(when, kind, **fields):
    return {"at": at(when), "type": kind, **fields}


def book_case(present, *queue, machines=None, overtime=0, events=(), requirements=None, end="14:00", **line):
    """By default one machine that makes 60 an hour for 1 each, from 06:00 to 14:00. An hour costs 54, or 90."""
    return {
        "format": 1,
        "line": {
            "sync_margin_s": None,
            "machines": machines or [machine("m1", (60, 50, 0))],
            "products": [{"id": "A"}, {"id": "B"}],
            **line,
        },
        "calendar": {"shifts": [{"days": WEEK, "start": "06:00", "end": end}], "max_overtime_h": overtime},
        "order": present,
        "queue": list(queue),
        "requirements": requirements or {},
        "events": list(events),
    }


def situation_of(data):
    return Timeline(parse_case(data)).situation


def ids(book):
    return [each.id for each in book.orders]


def finishes(book):
    return [f"{each.finish_at:%dT%H:%M}" for each in book.orders]


def assert_replays(case, book):
    """Gives the timeline the book's overtime, switches and plans. It must make each order in the book's time."""
    timeline = Timeline(case)
    now, second = timeline.situation.now, timedelta(seconds=1)
    whenever = book.orders[-1].finish_at + timedelta(days=30)  # so that no plan books overtime of its own
    out = {machine.id: timeline.situation.condition(machine.id) for machine in case.line.machines}
    repairs = {name: each.until for name, each in out.items() if each.down and each.until and each.until > now}
    dated = set(repairs)
    for name in [name for name in repairs if not out[name].failed and book.orders[0].finish_at > repairs[name]]:
        repairs[name] = book.orders[0].finish_at  # the present order does not count on a parallel machine's return

    def record(kind, **fields):
        timeline.apply(parse_event({"at": timeline.situation.now, "type": kind, **fields}))

    def run_until(when):
        for name in sorted((name for name in repairs if repairs[name] <= when), key=repairs.get):
            timeline.advance(repairs.pop(name))
            record("repair", machine=name)
            situation = timeline.situation
            bridged = situation.order.id == case.order.id and situation.run and situation.run.structure
            if bridged and not situation.failed and situation.nominal:
                record("plan", states=situation.nominal)
        timeline.advance(when)

    queue = [as_json(each.order) for each in book.orders[1:]]
    record("queue", queue=queue, overtime=dict(book.overtime), need_by=whenever)
    booked = timeline.situation
    for place, each in enumerate(book.orders):
        if place:
            for name in [name for name, each in out.items() if place == 1 and each.failed and name not in dated]:
                record("repair", machine=name)
            record("switch", id=each.id, need_by=whenever)
            assert timeline.situation.changeover_left_s == pytest.approx(each.changeover_h * 3600)
        if each.plan is None:
            continue
        hampered = bool(place and repairs)  # the book then errs on the safe side, by a set-up or a part of an order
        waits = [{"machine": name, "by": name, "mode": "wait"} for name in timeline.situation.failed]
        record("plan", structure=each.plan.structure or waits, states=each.plan.states)
        run_until(max(now, each.start_at - second))
        assert hampered or timeline.situation.units_left == pytest.approx(each.units), f"{each.id} starts early"
        run_until(each.finish_at)
        situation = timeline.situation
        if situation.remaining:  # events fall on whole seconds, so it may have started up to one late
            assert situation.units_left * timeline.cycle_s / situation.line.availability <= 1.001, each.id
            record("count", produced=each.order.quantity)
        assert hampered or timeline.situation.finished_at >= each.finish_at - second, each.id
        late = booked_periods(booked, situation.due_at, each.finish_at)
        late_s = sum((period.end - period.start).total_seconds() for period in late)
        assert late_s == pytest.approx(each.late_h * 3600, abs=1.001), each.id
