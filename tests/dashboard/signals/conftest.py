import pytest

from tests.dashboard.signals.floor import Floor


@pytest.fixture
def build(tmp_path):
    floors = []

    def build(*machines, **options):
        floors.append(Floor(tmp_path / str(len(floors)), *machines, **options))
        return floors[-1]

    yield build
    for floor in floors:
        floor.close()


@pytest.fixture
def floor(build):
    return build()
