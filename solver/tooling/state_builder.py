"""A machine's state table from one known setting, by Taylor's extended tool-life law: v · T^n · f^m = constant."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from solver import wording
from solver.domain import Amount, Model, Positive, Seconds, State, parse
from solver.errors import CaseError, quoted, suggestion
from solver.language import plural, tr
from solver.limits import MAX_STATES

# The middle of the ranges of n usually quoted from Stephenson and Agapiou, Metal Cutting Theory and Practice.
MATERIALS = {"high-speed steel": 0.135, "carbide": 0.225, "coated carbide": 0.35, "ceramic": 0.5}
# Fitted to M. R. Delozier's turning trials (in S. Weisberg, Applied Linear Regression).
USUAL_FEED_EXPONENT = 0.35
USUAL_FORCE_EXPONENT = 0.8
MORE_FEED = 0.1  # the share that is asked about, since it roughens the surface
_USUAL_IDLE_SHARE = 0.4  # of the average power
# An estimate is far once speed or feed has moved by this share, or tool life by this factor.
FAR_SETTING, FAR_LIFE = 0.2, 2
ToolTrial = tuple[float, float, float]  # speed, feed, and tool life in minutes


class Recipe(Model):
    """A known setting, and how to estimate others from it. `build_states` gives the units."""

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
    force_exponent: Annotated[float, Field(gt=0, le=1.5)] = 1

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.idle_kw > self.power_kw:
            raise ValueError(tr("Idle power is above the power while cutting. Swap them, or correct one"))
        if self.speed_range[0] > self.speed_range[1]:
            raise ValueError(tr("The lowest speed is above the highest. Swap them"))
        if _reaches_far(self.speed_range, self.speed):
            raise ValueError(tr("The range of speed reaches over ten times away from the known speed. Check its unit"))
        if self.feed_range[0] > self.feed_range[1]:
            raise ValueError(tr("The lowest feed is above the highest. Swap them"))
        if _reaches_far(self.feed_range, self.feed):
            raise ValueError(tr("The range of feed reaches over ten times away from the known feed. Check its unit"))
        if self.steps[0] * self.steps[1] > MAX_STATES:
            raise ValueError(
                plural(
                    MAX_STATES,
                    "These steps give more than the limit of {count} setting. Use fewer",
                    "These steps give more than the limit of {count} settings. Use fewer",
                )
            )
        return self

    def settings(self) -> list[tuple[float, float]]:
        """The grid of speeds and feeds."""
        speeds, feeds = _spread(self.speed_range, self.steps[0]), _spread(self.feed_range, self.steps[1])
        return [(speed, feed) for speed in speeds for feed in feeds]

    def state_at(self, speed: float, feed: float, name: str) -> State:
        cutting = self.cutting_s * self.speed * self.feed / (speed * feed)
        edge_s = self.tool_life * self.cutting_s * (self.speed / speed * (self.feed / feed) ** self.m) ** (1 / self.n)
        # Cutting power is force times speed, so the energy of cutting one unit changes with the feed alone.
        cutting_kj = (self.power_kw - self.idle_kw) * self.cutting_s * (feed / self.feed) ** (self.force_exponent - 1)
        note = f"{speed:g} m/min, {feed:g} mm/rev"
        state = {
            "id": name,
            "cycle_s": round(cutting + self.handling_s, 2),
            "tool_life": float(f"{edge_s / cutting:.6g}"),
            "power_kw": round(self.idle_kw + cutting_kj / (cutting + self.handling_s), 3),
            "note": note,
            "estimated": True,
        }
        return parse(State, state, tr("The setting at {setting}", setting=wording.setting(name, note)))


def _reaches_far(span: tuple[float, float], known: float) -> bool:
    return span[0] < known / 10 or span[1] > known * 10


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
    force_exponent: float = 1,
) -> list[dict[str, object]]:
    """Estimated states over a grid of speeds and feeds, as they stand in a case file.

    Speed is in m/min and feed in mm/rev. `tool_life` is in units and `power_kw` is drawn while cutting, both at the
    known setting. `n` and `m`, from `fit_tool_life`, replace the material's usual exponents. Cutting force grows as
    feed to the power `force_exponent`; 0.7 to 0.85 is usual in turning.
    """
    given = {name: value for name, value in locals().items() if name != "material"}
    if material not in MATERIALS:
        raise CaseError(f"material: {quoted(material)} is not known. {suggestion(material, MATERIALS)}")
    exponents = {"n": MATERIALS[material] if n is None else n, "m": USUAL_FEED_EXPONENT if m is None else m}
    recipe = parse(Recipe, given | exponents)
    states = (recipe.state_at(*setting, str(number)) for number, setting in enumerate(recipe.settings(), 1))
    return [state.model_dump(exclude={"try_first"}) for state in states]


def setting_id(speed: float, feed: float) -> str:
    return f"{speed:g}/{feed:g}"


def honest_states(recipe: Recipe, measured: Sequence[State] = (), tried: Sequence[ToolTrial] = ()) -> list[State]:
    """A whole table: the `measured` states, the known setting, and the estimates around it.

    An estimate is named after its setting, so that a running plan keeps its meaning when a table is built again. It is
    marked "try first" if it lies far from the known setting and outside what was `tried`.
    """
    known = recipe.state_at(recipe.speed, recipe.feed, setting_id(recipe.speed, recipe.feed))
    states = {state.id: state for state in measured}
    if same := next((state for state in measured if np.allclose(_figures(state), _figures(known), rtol=1e-3)), None):
        states[same.id] = same.model_copy(update={"note": same.note or known.note})
    else:
        states[known.id] = known.model_copy(update={"estimated": False})
    for speed, feed in recipe.settings():
        if (speed, feed) != (recipe.speed, recipe.feed):
            state = recipe.state_at(speed, feed, setting_id(speed, feed))
            moved = max(abs(speed / recipe.speed - 1), abs(feed / recipe.feed - 1))
            far = moved > FAR_SETTING + 1e-9 or not 1 / FAR_LIFE <= state.tool_life / known.tool_life <= FAR_LIFE
            states.setdefault(state.id, state.model_copy(update={"try_first": far and not _among(tried, speed, feed)}))
    return list(states.values())


def states_around(known: State, cutting_share: float, *, more_feed: bool) -> list[State]:
    """A table for a machine of which only one state is known, with speed and feed in percent of that state's."""
    cutting_s, idle_kw = known.cycle_s * cutting_share, known.power_kw * _USUAL_IDLE_SHARE
    recipe = Recipe(
        speed=100,
        feed=100,
        cutting_s=cutting_s,
        handling_s=known.cycle_s - cutting_s,
        tool_life=known.tool_life,
        power_kw=idle_kw + (known.power_kw - idle_kw) / cutting_share,
        idle_kw=idle_kw,
        speed_range=(80, 120),
        feed_range=(100, 100 + 100 * MORE_FEED * more_feed),
        steps=(9, 2),
        n=MATERIALS["carbide"],
        m=USUAL_FEED_EXPONENT,
        force_exponent=USUAL_FORCE_EXPONENT,
    )
    estimates = [state for state in honest_states(recipe) if state.estimated]
    notes = ("speed {} %, feed {} %".format(*state.id.split("/")) for state in estimates)
    return [known, *(state.model_copy(update={"note": note}) for state, note in zip(estimates, notes, strict=True))]


def _figures(state: State) -> list[float]:
    return [state.cycle_s, state.tool_life, state.power_kw]


def _among(trials: Sequence[ToolTrial], speed: float, feed: float) -> bool:
    speeds, feeds = [trial[0] for trial in trials], [trial[1] for trial in trials]
    return bool(trials) and min(speeds) <= speed <= max(speeds) and min(feeds) <= feed <= max(feeds)


def _spread(span: tuple[float, float], steps: int) -> list[float]:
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
    spare: int = 0  # settings tried beyond those that any law would fit
    scatter: float | None = None  # the share by which a trial typically misses the fit

    @property
    def n_is_likely(self) -> bool:
        return 0.07 <= self.n <= 0.7

    @property
    def m_is_likely(self) -> bool:
        return self.m is not None and 0 <= self.m <= 1

    @property
    def warnings(self) -> list[str]:
        found = []
        if not self.spare:
            two = tr("Two settings always fit exactly, so nothing checks this fit. Add trials at other settings.")
            three = tr("Three settings always fit exactly, so nothing checks this fit. Add trials at other settings.")
            found.append(two if self.m is None else three)
        if not self.n_is_likely:
            found.append(
                tr(
                    "The exponent of speed, {exponent}, is outside what is known of any tool material.",
                    exponent=wording.with_marks(f"{self.n:.2f}"),
                )
            )
        if self.m is not None and not self.m_is_likely:
            wrong = tr("In this fit feed wears the tool faster than speed does, which is physically wrong.")
            if self.m < 0:
                wrong = tr("In this fit more feed lengthens tool life, which is physically wrong.")
            found.append(wording.sentences(wrong, tr("Check the trials, or spread their feeds.")))
        return found

    def minutes(self, speed: float, feed: float) -> float:
        return float((self.constant / speed / feed ** (self.m or 0)) ** (1 / self.n))


def fit_tool_life(trials: Iterable[ToolTrial]) -> ToolLifeFit:
    """Least squares on logarithms, from trials of (speed, feed, tool life in minutes)."""
    rows = list(trials)
    for number, row in enumerate(rows, 1):
        if len(row) != 3 or not all(0 < value < np.inf for value in row):
            raise CaseError(tr("Trial {number}: give speed, feed and tool life, each above 0.", number=number))
    logs = np.log(np.array(rows, dtype=float).reshape(-1, 3))
    with_feed = len(set(logs[:, 1])) > 1
    design = np.column_stack([np.ones(len(logs)), logs[:, : 1 + with_feed]])
    if len(logs) < design.shape[1] or np.linalg.matrix_rank(design, tol=1e-6) < design.shape[1]:
        raise CaseError(tr("These trials cannot separate the effects. Add trials at another speed with the same feed."))
    slopes = np.linalg.lstsq(design, logs[:, 2])[0]
    if slopes[1] > -0.5:
        raise CaseError(tr("In these trials tool life hardly falls as speed rises. Check the columns and their units."))
    n, error = -1 / slopes[1], logs[:, 2] - design @ slopes
    return ToolLifeFit(
        n=float(n),
        m=float(-slopes[2] * n) if with_feed else None,
        constant=float(np.exp(slopes[0] * n)),
        r_squared=float(1 - error.var() / logs[:, 2].var()),
        spare=len({row[:2] for row in map(tuple, rows)}) - design.shape[1],
        scatter=float(np.expm1(np.sqrt(error @ error / free))) if (free := len(rows) - design.shape[1]) else None,
    )
