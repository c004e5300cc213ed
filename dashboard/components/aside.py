"""What Dispatch shows beside the schedule: a question that needs a person, or a step of an example's guide."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.widgets import Content


@dataclass(frozen=True)
class Prompt:
    """There is room for about 130 characters and two or three short buttons."""

    text: str
    buttons: Sequence[Content] = ()


@dataclass(frozen=True)
class GuideStep:
    """Worked out from the line's state, so that it is right after a reload or a detour. About 150 characters."""

    number: int
    of: int
    text: str
    button: Content = None
