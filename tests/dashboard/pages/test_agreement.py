"""Two places that show the same figure agree."""

from tests.builders import CASES, read


def test_the_card_history_and_the_finished_order_have_one_cost(screen_of):
    screen = screen_of(read(CASES / "faults" / "saves-but-costs-more.json"))
    line = screen.address["line"]
    assert "2,480 to finish" in screen.text("options") and "saves 320" in screen.text("proposal")
    assert "2,800 → 2,480 to finish" in screen.tap("Apply plan").open(f"/history/{line}").text("history")
    screen.open(f"/dispatch/{line}")
    for _ in range(3):
        screen.tap("More").tap("Next day")
    assert "Cost 2,480 planned: 2,480" in screen.text("options")


def test_a_way_out_has_one_finish_in_its_words_and_on_the_schedule(screen_of):
    screen = screen_of(read(CASES / "faults" / "two-finish-times.json")).tap("The cap on overtime")
    assert "finishes Tue 3 Mar 15:00" in screen.text("proposal")
    assert "ends Tue 3 Mar 15:00<" in screen.figure("schedule")["layout"]["annotations"][0]["text"]
