import pytest

from tests.builders import case, event, machine

# 60 units an hour for 8 hours a day: by 10:00 on its 14th working day, 13 × 480 + 240 = 6,480 are made.
LINE, NOW = case(machine("m1", (60, 50, 5)), events=[event("02", "plan", states={"m1": "1"})]), "19T10:00"


@pytest.fixture
def screen(screen_of):
    return screen_of(LINE, NOW)


def test_a_figure_that_nobody_counted_says_so(screen):
    assert "6,480 of 8,000 estimated, not counted yet" in screen.text("verdict")
    screen.tap("Count").fill(produced="6.470").tap("Record the count")
    assert "6,470 of 8,000 counted 10:00" in screen.text("verdict")
    assert "estimated, last counted Thu 19 Jun 10:00" in screen.tap("More").tap("Next day").text("verdict")


def test_a_count_of_this_shift_is_added_to_what_was_made_before_it(screen):
    screen.tap("Count").fill(of="shift", produced=230).tap("Record the count")
    assert "6,470 of 8,000" in screen.text("verdict")


@pytest.mark.parametrize("typed", [480, 65_500])
def test_a_count_far_from_the_estimate_is_asked_about_first(screen, typed):
    screen.tap("Count").fill(produced=typed).tap("Record the count")
    assert "Is this count right?" in screen.dialog and "the estimate is 6,480" in screen.dialog
    assert "6,480 of 8,000" in screen.refresh().text("verdict")
    screen.tap(f"Yes, {typed:,} in all")
    assert f"{typed:,} of 8,000" in screen.text("verdict")
    assert "looks wrong" not in screen.text("verdict")


def test_a_shifts_count_typed_as_the_total_can_be_taken_as_meant(screen):
    screen.tap("Count").fill(produced=250).tap("Record the count").tap("250 is this shift's")
    assert "6,490 of 8,000" in screen.text("verdict")


def test_an_implausible_count_from_the_api_is_asked_about(screen, client):
    client.post(f"/api/v1/lines/{screen.address['line']}/counts", json={"produced": 65_500})
    assert screen.refresh().text("verdict").startswith("The last count looks wrong")
    assert "65,500 came in when the estimate was 6,480" in screen.text("question")
    screen.tap("No, count again").fill(produced=6500).tap("Record the count")
    assert screen.text("verdict").startswith("Running as planned")
