from dashboard.alerts.searches import Searches
from tests.dashboard.alerts.plant import Plant
from tests.dashboard.alerts.servers import Webhook
from tests.dashboard.signals.floor import lathe

STANDS, CLEAR = "Rings: the line stands", "All clear: the stop on Rings"


def test_a_stop_counts_only_in_working_time_and_the_night_does_not_clear_it(plant, hook):
    plant.tell(hook, stands=10)
    plant.look(until="02T21:55")
    plant.record("failure", machine="m2")
    for until in ("02T22:30", "03T06:09"):
        plant.look(until=until)
    assert hook.titles == []
    for until in ("03T06:10", "03T23:00", "03T23:30", "04T07:00"):
        plant.look(until=until)
    assert hook.titles == [STANDS]


def test_a_line_that_waits_for_a_repair_still_stands(plant, hook):
    plant.tell(hook, stands=0)
    plant.record("failure", machine="m2", until="2025-06-02T09:00")
    plant.look(1)
    plant.solve()
    plant.visit(f"/dispatch/{plant.line}").settle().tap("Apply")
    assert plant.store.live(plant.log).timeline.activity() == "waiting"
    plant.calm()
    assert hook.titles == [STANDS]


def test_a_stop_that_the_signals_ask_about_and_its_failure_are_one_trouble(plant, hook, own):
    asked = own(Webhook())
    plant.tell(hook, stands=10, question=0)
    plant.tell(asked, "Setter", question=0)
    plant.connect("m2")
    plant.say("m2", state="fault")
    plant.look(10)
    assert hook.messages[0].startswith("m2 has shown a fault since 06:00. Has it failed?")
    plant.crash()
    plant.calm()
    plant.say("m2", state="fault")
    plant.record("failure", machine="m2")
    assert asked.titles == ["Rings: a question waits"]
    plant.calm()
    assert (hook.titles, asked.titles[1:]) == ([STANDS], ["All clear: the question on Rings"])


def test_a_machine_that_still_stands_at_a_new_shift_is_not_cleared(plant, hook):
    plant.tell(hook, stands=0)
    plant.connect("m2")
    plant.say("m2", state="fault")
    plant.look(10)
    plant.look(until="03T06:01")
    plant.look(2)
    assert (plant.findings, hook.titles) == ([], [STANDS])
    plant.say("m2", state="running")
    plant.calm()
    assert hook.titles == [STANDS, CLEAR]


def test_one_of_two_parallel_machines_is_a_question_and_no_stop(own, tmp_path, hook):
    plant = own(Plant(tmp_path, lathe("m1", 50), lathe("m2", count=2)))
    plant.tell(hook, stands=0, question=0)
    plant.connect("m2#1", "m2#2")
    plant.say("m2#1", state="fault")
    plant.look(10)
    assert hook.titles == ["Rings: a question waits"]


def test_sources_that_fall_silent_together_share_a_message_and_a_restart_clears_none(plant, hook):
    plant.tell(hook, silent=15)
    plant.connect("m1", "m2")
    plant.look()
    plant.link("m1").lose("No answer.")
    plant.look(0.5)
    plant.link("m2").lose("No answer.")
    plant.look(14.5)
    plant.crash()
    plant.calm()
    assert hook.messages == [
        "The source of m1 has been silent since 06:00.\nThe source of m2 has been silent since 06:00.\n"
        "https://board.example/line/rings"
    ]
    plant.say("m1", state="running")
    plant.say("m2", state="running")
    plant.calm()
    assert hook.titles[1:] == ["All clear: the silent source on Rings"]


def test_a_server_that_was_off_does_not_blame_its_sources(plant, hook):
    plant.tell(hook, silent=15)
    plant.connect("m2")
    plant.look(1)
    plant.crash()
    plant.link("m2").lose("No answer.")
    plant.look(60)
    assert hook.titles == []
    plant.look(15)
    assert hook.titles == ["Rings: a source is silent"]


def test_a_late_order_stays_late_while_the_line_stands(plant, hook):
    plant.tell(hook, late=15)
    plant.record("order", due="2025-06-04")
    plant.look()
    plant.look(15)
    assert hook.messages[0].startswith("The order is due Wed 4 Jun, and finishes ")
    plant.record("failure", machine="m2")
    plant.calm()
    plant.record("repair", machine="m2")
    assert hook.titles == ["Rings: an order will be late"]
    plant.record("order", due="2025-06-30")
    plant.calm()
    assert hook.titles[1:] == ["All clear: the late order on Rings"]


def test_a_waiting_order_is_late_until_that_is_accepted(plant, hook, monkeypatch):
    queue = [{"id": "7", "quantity": 500, "start": "2025-06-02", "due": "2025-06-04"}]
    plant.tell(hook, late=0)
    plant.record("queue", queue=queue)
    plant.solve()
    plant.look()
    assert hook.messages[0].startswith("Order 7 is due Wed 4 Jun") and hook.messages[0].endswith("/orders/rings")
    plant.crash()
    monkeypatch.setattr(Searches, "book", lambda *_: None)
    plant.calm()
    assert len(hook.titles) == 1
    plant.record("queue", queue=queue, late=["7"])
    plant.calm()
    assert hook.titles[1:] == ["All clear: the late order on Rings"]


def test_a_proposal_waits_until_it_is_applied(own, tmp_path, hook, monkeypatch):
    plant = own(Plant(tmp_path))
    plant.tell(hook, proposal=30)
    plant.record("order", due="2025-06-11")
    plant.solve()
    plant.look()
    plant.wait(30 * 60)
    plant.solve()
    plant.look()
    assert hook.titles == ["Rings: a proposal waits"]
    plant.crash()
    with monkeypatch.context() as patch:
        patch.setattr(Searches, "results", lambda *_: None)
        plant.calm()
    assert len(hook.titles) == 1
    plant.visit(f"/dispatch/{plant.line}").settle().tap("Apply")
    plant.solve()
    plant.calm()
    assert hook.titles[1:] == ["All clear: the proposal on Rings"]


def test_the_proposal_for_a_stop_is_no_second_message(plant, hook, own):
    planner = own(Webhook())
    plant.tell(hook, stands=0, proposal=0)
    plant.tell(planner, "Planner", proposal=0)
    plant.record("failure", machine="m2", until="2025-06-02T09:00")
    plant.solve()
    plant.look()
    assert (hook.titles, planner.titles) == ([STANDS], ["Rings: a proposal waits"])


def test_parts_at_full_pace_in_a_changeover_are_a_question_too(own, tmp_path, hook):
    plant = own(Plant(tmp_path, products=[{"id": "A"}, {"id": "B"}], changeover_h=0.5))
    plant.tell(hook, question=0)
    plant.connect("m2")
    plant.make(3)
    plant.record("next_order", order={"product": "B", "quantity": 500, "start": "2025-06-02", "due": "2025-06-09"})
    plant.make(8)
    plant.look()
    assert hook.messages[0].startswith("m2 has made parts at full pace during the changeover.")
