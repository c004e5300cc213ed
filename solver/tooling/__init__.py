"""Tools and their wear: state tables estimated from one setting, and several tools folded into one."""

from solver.tooling.state_builder import (
    FAR_LIFE,
    FAR_SETTING,
    MATERIALS,
    MORE_FEED,
    USUAL_FEED_EXPONENT,
    USUAL_FORCE_EXPONENT,
    Recipe,
    ToolLifeFit,
    ToolTrial,
    build_states,
    fit_tool_life,
    honest_states,
    setting_id,
    states_around,
)
from solver.tooling.tool_sets import NO_TOOL_LIFE, Tool, folded
