"""A machine's state table from one known setting, by Taylor's extended tool-life law: v · T^n · f^m = constant."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from solver.domain.fields import Amount, Model, Positive, Seconds
from solver.domain.line import State
from solver.domain.parsing import parse
from solver.errors import CaseError, quoted, suggestion
from solver.limits import MAX_STATES

# The middle of the ranges of n usually quoted from Stephenson and Agapiou, Metal Cutting Theory and Practice.
MATERIALS = {"high-speed steel": 0.135, "carbide": 0.225, "coated carbide": 0.35, "ceramic": 0.5}
# Fitted to M. R. Delozier's turning trials (in S. Weisberg, Applied Linear Regression).
USUAL_FEED_EXPONENT = 0.35


class _Recipe(Model):
    speed: Positive
    feed: Positive
    cutting_s: Annotated[Seconds, Field(gt=0)]
    handling_s: Seconds
    tool_life: Positive
    power_kw: Amount
    idle_kw: Amount
    speed_range: tuple[Positive, Positive]
    feed_range: tuple[Positive, Positive]
    steps: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]]
    n: Annotated[float, Field(ge=0.02, le=2)]
    m: Annotated[float, Field(ge=-2, le=2)]

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.idle_kw > self.power_kw:
            raise ValueError("Idle power is above the power while cutting. Swap them, or correct one")
        for name, known, (low, high) in (("speed", self.speed, self.speed_range), ("feed", self.feed, self.feed_range)):
            if low > high:
                raise ValueError(f"The lowest {name} is above the highest. Swap them")
            if low < known / 10 or high > known * 10:
                raise ValueError(
                    f"The range of {name} reaches over ten times away from the known {name}. Check its unit"
                )
        if self.steps[0] * self.steps[1] > MAX_STATES:
            raise ValueError(f"These steps give more than the limit of {MAX_STATES:,} states. Use fewer")
        return self


def build_states(
    *,
    speed: float,
    feed: float,
    cutting_s: float,
    handling_s: float,
    tool_life: float,
    power_kw: float,
    idle_kw: float,
    speed_range: tuple[float, float],
    feed_range: tuple[float, float],
    material: str = "carbide",
    steps: tuple[int, int] = (20, 5),
    n: float | None = None,
    m: float | None = None,
) -> list[dict[str, object]]:
    """Estimated states over a grid of speeds and feeds, as they stand in a case file.

    Speed is in m/min and feed in mm/rev. `tool_life` is in units and `power_kw` is drawn while cutting, both at the
    known setting. `n` and `m`, from `fit_tool_life`, replace the material's usual exponents.
    """
    given = {name: value for name, value in locals().items() if name != "material"}
    if material not in MATERIALS:
        raise CaseError(f"material: {quoted(material)} is not known. {suggestion(material, MATERIALS)}")
    exponents = {"n": MATERIALS[material] if n is None else n, "m": USUAL_FEED_EXPONENT if m is None else m}
    recipe = parse(_Recipe, given | exponents)
    states: list[dict[str, object]] = []
    for v in _settings(speed_range, steps[0]):
        for f in _settings(feed_range, steps[1]):
            cutting = cutting_s * speed * feed / (v * f)
            edge_s = tool_life * cutting_s * (speed / v * (feed / f) ** recipe.m) ** (1 / recipe.n)
            # Cutting power grows with the removal rate, so the energy of cutting one unit stays the same.
            power = idle_kw + (power_kw - idle_kw) * cutting_s / (cutting + handling_s)
            state: dict[str, object] = {
                "id": str(len(states) + 1),
                "cycle_s": round(cutting + handling_s, 2),
                "tool_life": float(f"{edge_s / cutting:.6g}"),
                "power_kw": round(power, 3),
                "note": f"{v:g} m/min, {f:g} mm/rev",
                "estimated": True,
            }
            parse(State, state, f"The state at {state['note']}")
            states.append(state)
    return states


def _settings(span: tuple[float, float], steps: int) -> list[float]:
    """Evenly spaced, at the three digits that an operator can set, and never outside the range."""
    values = np.linspace(*span, steps).tolist()
    return sorted({min(max(float(f"{value:.3g}"), span[0]), span[1]) for value in values})


@dataclass(frozen=True, kw_only=True)
class ToolLifeFit:
    """speed · minutes^n · feed^m = constant. `m` is None where all trials had one feed."""

    n: float
    m: float | None
    constant: float
    r_squared: float

    def minutes(self, speed: float, feed: float) -> float:
        return float((self.constant / speed / feed ** (self.m or 0)) ** (1 / self.n))


def fit_tool_life(trials: Iterable[tuple[float, float, float]]) -> ToolLifeFit:
    """Least squares on logarithms, from trials of (speed, feed, tool life in minutes)."""
    rows = list(trials)
    for number, row in enumerate(rows, 1):
        if len(row) != 3 or not all(0 < value < np.inf for value in row):
            raise CaseError(f"Trial {number}: give speed, feed and tool life, each above 0.")
    logs = np.log(np.array(rows, dtype=float).reshape(-1, 3))
    with_feed = len(set(logs[:, 1])) > 1
    design = np.column_stack([np.ones(len(logs)), logs[:, : 1 + with_feed]])
    if len(logs) < design.shape[1] or np.linalg.matrix_rank(design, tol=1e-6) < design.shape[1]:
        raise CaseError("These trials cannot separate the effects. Add trials at another speed with the same feed.")
    slopes = np.linalg.lstsq(design, logs[:, 2])[0]
    if slopes[1] > -0.5:
        raise CaseError("In these trials tool life hardly falls as speed rises. Check the columns and their units.")
    n, error = -1 / slopes[1], logs[:, 2] - design @ slopes
    return ToolLifeFit(
        n=float(n),
        m=float(-slopes[2] * n) if with_feed else None,
        constant=float(np.exp(slopes[0] * n)),
        r_squared=float(1 - error.var() / logs[:, 2].var()),
    )
