"""Tables that can be downloaded, at /download/<line>/<name>.csv or .xlsx, for the screen's own address."""

from collections.abc import Callable

from dashboard.frame.screen import Screen
from dashboard.widgets import Content, ui
from solver.files import ExportTable
from solver.language import marked, tr

TABLES: dict[str, Callable[[Screen], ExportTable]] = {}
_HINTS = {  # by table; the kind is Excel or CSV
    "comparison": marked("Download the comparison as {kind}"),
    "finished": marked("Download the finished orders as {kind}"),
    "history": marked("Download the history as {kind}"),
    "hours": marked("Download the hours as {kind}"),
    "losses": marked("Download the losses as {kind}"),
    "orders": marked("Download the orders as {kind}"),
    "plant": marked("Download the plant as {kind}"),
    "schedule": marked("Download the schedule as {kind}"),
    "set": marked("Download the best trade-offs as {kind}"),
    "states": marked("Download the settings as {kind}"),
}


def add_download(name: str, table: Callable[[Screen], ExportTable]) -> None:
    TABLES[name] = table


def download_links(screen: Screen, name: str, prefix: str = "") -> list[Content]:
    path, query = f"/download/{screen.log.key}/{name}", screen.address.query()
    return [
        ui.file_link(prefix + label, f"{path}.{kind}{query}", hint=tr(_HINTS[name], kind=label))
        for kind, label in (("xlsx", "Excel"), ("csv", "CSV"))
    ]
