from tests.dashboard.signals.conftest import build, floor

__all__ = ["build", "floor"]
