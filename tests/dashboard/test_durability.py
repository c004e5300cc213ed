import pytest

from tests.kills import kill_while_writing

KILLS = 10  # the benchmark makes 200


@pytest.mark.slow
def test_every_confirmed_event_is_there_once_after_kills(tmp_path):
    outcome = kill_while_writing(tmp_path, KILLS)
    assert outcome.confirmed >= KILLS
    assert (outcome.lost, outcome.doubled, outcome.gaps, outcome.unplayed) == (0, 0, 0, 0)
