"""Which of the libraries' scripts a page loads, and when. Loading them is most of a first visit."""

import re
from importlib.resources import files

from flask import Flask, Response, request

_PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"  # where dcc.Graph asks for it
# Dash asks only once a chart is on the page. This way Plotly is fetched and compiled while Dash starts.
PRELOAD = f'<link rel="preload" as="script" href="{_PLOTLY}" fetchpriority="high">'
# Chromium then compiles all of it in the background, instead of parsing it a second time while the page waits.
_COMPILE_AT_ONCE = b"//# allFunctionsCalledOnLoad\n"


def serve_plotly(server: Flask, code: str) -> None:
    """In place of Dash's own route. A browser keeps the script until the next upgrade."""

    @server.get(_PLOTLY)
    def plotly() -> Response:
        script = files("plotly").joinpath("package_data/plotly.min.js").read_bytes()
        reply = Response([_COMPILE_AT_ONCE, script], mimetype="text/javascript")
        reply.cache_control.no_cache = True
        reply.set_etag(code)
        reply.make_conditional(request)
        return reply


def needed_at_first(tags: str) -> str:
    """Dash's script tags without DataTable, which no page has, and with the grid left to assets/grid.js.

    The polyfill for old browsers goes too. It replaces parseFloat with a slower one, which Plotly leans on.
    """
    tags = re.sub(r".*/(polyfill@|dash_table/).*\n?", "", tags)
    return re.sub(r'<script src="(\S*/dash_ag_grid/\S*)">', r'<script id="grid-script" data-src="\1">', tags)
