import pytest

from solver import CaseError, build_states, fit_tool_life, parse_case, solve
from solver.tooling import Recipe, honest_states
from tests.builders import case, machine

KNOWN = {"speed": 200, "feed": 0.2, "cutting_s": 40, "handling_s": 20, "tool_life": 45, "power_kw": 8, "idle_kw": 2}
RANGES = {"speed_range": (200, 400), "feed_range": (0.2, 0.2), "steps": (2, 3)}


def test_the_known_setting_comes_back_and_a_faster_one_follows_the_law():
    known, doubled = build_states(**KNOWN, **RANGES, n=0.25)
    assert known == {
        "id": "1",
        "cycle_s": 60,
        "tool_life": 45,
        "power_kw": 6,
        "note": "200 m/min, 0.2 mm/rev",
        "estimated": True,
    }
    # A sixteenth of the minutes, at half the minutes a unit; 14 kW for half of the cycle and 2 kW for the rest.
    assert (doubled["cycle_s"], doubled["tool_life"], doubled["power_kw"]) == (40, 45 / 8, 8)


@pytest.mark.parametrize(("minimise", "speed"), [("total_cost", 27.4166), ("cycle_s", 47.9207)])
def test_the_textbook_speeds(minimise, speed):
    # v·T^0.25 = 75; 0.15 a minute, 2.50 an edge, 2 min a change (FOSSEE Scilab textbook companion 3250, 4.26 and 4.28).
    # At 75 m/min an edge lasts one minute. The job is long so that rounding cycles to 0.1 s does not blur the optimum.
    job = {"cutting_s": 15_000, "handling_s": 0, "tool_life": 0.004, "power_kw": 0, "idle_kw": 0}
    states = build_states(speed=75, feed=1, **job, speed_range=(20, 60), feed_range=(1, 1), steps=(401, 1), n=0.25)
    lathe = machine("m1", tool_price=2.5, labour_per_h=9, fixed_per_h=0, tool_change_s=120) | {"states": states}
    data = case(lathe, quantity=1, calendar={"shift_h": 24}, requirements={"minimise": minimise})
    chosen = solve(parse_case(data), tolerance=0.5).recommended.states["m1"]
    assert float(states[int(chosen) - 1]["note"].split()[0]) == pytest.approx(speed, abs=0.05)


def test_a_fit_recovers_the_exponents():
    trials = [(v, f, (300 / v / f**0.4) ** 4) for v in (100, 150, 220) for f in (0.1, 0.3)]
    fit = fit_tool_life(trials)
    assert (fit.n, fit.m, fit.constant, fit.r_squared) == pytest.approx((0.25, 0.4, 300, 1))
    assert fit.minutes(*trials[0][:2]) == pytest.approx(trials[0][2])
    assert fit_tool_life(trials[::2]).m is None


@pytest.mark.parametrize(
    ("trials", "message"),
    [
        ([], "cannot separate"),
        ([(100, 0.1, 9), (200, 0.2, 3), (400, 0.4, 1)], "cannot separate"),
        ([(100, 0.1, 5), (200, 0.1, 9)], "hardly falls"),
        ([(100, 0.1, 5), (200, 0, 9)], "Trial 2"),
    ],
)
def test_trials_that_cannot_be_fitted_are_refused(trials, message):
    with pytest.raises(CaseError, match=message):
        fit_tool_life(trials)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"idle_kw": 9}, "Idle power"),
        ({"speed_range": (300, 200)}, "Swap"),
        ({"material": "carbid"}, "Did you mean 'carbide'"),
        ({"cutting_s": 0}, "cutting_s: is 0"),
        ({"steps": (100, 100)}, "5,000"),
    ],
)
def test_an_implausible_recipe_is_refused(change, message):
    with pytest.raises(CaseError, match=message):
        build_states(**KNOWN | RANGES | change)


def test_force_that_grows_slower_than_feed_takes_less_energy():
    ranges = {"speed_range": (200, 200), "feed_range": (0.4, 0.4), "steps": (1, 1)}
    # The cut takes 20 s of a 40 s cycle, with 6 kW × 40 s above idle at the known feed.
    assert build_states(**KNOWN, **ranges)[0]["power_kw"] == 2 + 240 / 40
    assert build_states(**KNOWN, **ranges, force_exponent=0.75)[0]["power_kw"] == round(2 + 240 * 2**-0.25 / 40, 3)


def test_the_known_setting_is_kept_though_off_the_grid_and_far_estimates_are_marked_unless_tried():
    recipe = Recipe(**KNOWN, speed_range=(210, 300), feed_range=(0.2, 0.2), steps=(2, 1), n=0.25, m=0.35)
    marks = [(state.id, state.estimated, state.try_first) for state in honest_states(recipe)]
    assert marks == [("200/0.2", False, False), ("210/0.2", True, False), ("300/0.2", True, True)]
    assert not honest_states(recipe, tried=[(150, 0.2, 90), (320, 0.2, 5)])[-1].try_first


def test_a_fit_says_when_nothing_checks_it():
    trials = [(100, 0.2, 160), (200, 0.2, 10), (200, 0.3, 6)]
    assert [text[:25] for text in fit_tool_life(trials * 2).warnings] == ["Three settings always fit"]
    checked = fit_tool_life([*trials, (150, 0.25, 27)])
    assert (checked.warnings, checked.spare) == ([], 1) and 0 < checked.scatter < 0.15
