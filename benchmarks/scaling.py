"""Time against the number of machines, a curve for each table size. Redraws docs/images/scaling.png."""

import math
import statistics
from pathlib import Path

import plotly.graph_objects as go
from playwright.sync_api import sync_playwright

from benchmarks.solving import SEEDS, timed
from tests.generated_lines import generated
from tests.harness import launch

IMAGE = Path(__file__).resolve().parent.parent / "docs" / "images" / "scaling.png"
_MACHINES, _STATES = (3, 4, 6, 8, 10, 20, 50), (100, 150, 200, 250, 500, 1000)
_ARTICLE_LIMIT = ((8, 100), (6, 150), (4, 200), (3, 250))


def report() -> str:
    figure = go.Figure()
    for states, symbol in zip(_STATES, ("circle", "square", "diamond", "triangle-up", "cross", "x"), strict=True):
        seconds = [statistics.median(timed(generated(n, states, seed=seed))[0] for seed in SEEDS) for n in _MACHINES]
        figure.add_scatter(
            x=_MACHINES, y=seconds, name=f"{states:,} states", mode="lines+markers", marker_symbol=symbol
        )
    figure.add_scatter(
        x=[machines for machines, _ in _ARTICLE_LIMIT],
        y=[600] * len(_ARTICLE_LIMIT),
        text=[f"× {states}" for _, states in _ARTICLE_LIMIT],
        textposition="top center",
        mode="markers+text",
        marker={"symbol": "star", "size": 12, "color": "#52606d"},
        name="The article's ten-minute limit<br>(other hardware, other data)",
    )
    figure.update_layout(template="plotly_white", width=900, height=480, margin={"l": 70, "r": 20, "t": 20, "b": 60})
    figure.update_xaxes(title="Machines", type="log", tickvals=_MACHINES)
    figure.update_yaxes(title="Seconds for a whole recompute", type="log", dtick=1, range=[-2.3, math.log10(2000)])
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()
        page.set_content(figure.to_html(include_plotlyjs=True, config={"staticPlot": True}))
        page.wait_for_selector(".scatterlayer .point")
        page.locator(".js-plotly-plot").screenshot(path=IMAGE)
    return f"![Seconds against machines, for each table size](images/{IMAGE.name})"
