"""200 kills of a server that three gateways write to."""

import tempfile
from pathlib import Path

from tests.kills import kill_while_writing

KILLS = 200


def report() -> str:
    with tempfile.TemporaryDirectory() as folder:
        outcome = kill_while_writing(Path(folder), KILLS)
    return (
        f"Of {outcome.confirmed:,} events that were confirmed between {KILLS} kills, {outcome.lost} were lost, "
        f"{outcome.doubled} were stored twice and {outcome.unplayed} had no effect. The log has {outcome.gaps} gaps."
    )


if __name__ == "__main__":
    print(report())
