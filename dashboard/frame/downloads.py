"""Tables that can be downloaded, at /download/<line>/<name>.csv or .xlsx, for the screen's own address."""

from collections.abc import Callable

from dashboard.frame.screen import Screen
from dashboard.widgets import Content, ui
from solver.files import ExportTable

TABLES: dict[str, Callable[[Screen], ExportTable]] = {}


def add_download(name: str, table: Callable[[Screen], ExportTable]) -> None:
    TABLES[name] = table


def download_links(screen: Screen, name: str, prefix: str = "") -> list[Content]:
    path, query = f"/download/{screen.log.key}/{name}", screen.address.query()
    return [
        ui.file_link(prefix + label, f"{path}.{kind}{query}", hint=f"Download the {name} as {label}")
        for kind, label in (("xlsx", "Excel"), ("csv", "CSV"))
    ]
