import base64

import pytest

from dashboard.roles import AT_THE_MACHINE
from solver import parse_case
from tests.builders import case, machine
from tests.dashboard.visitor import Visitor, walk


class SettingUp(Visitor):
    """A visitor who can also upload, answer a preview, and use the editable grid."""

    def __init__(self, client, services, path):
        super().__init__(client, path)
        self.services = services

    @property
    def line(self):
        store = self.services.store
        return store.live(store.log(self.address["line"])).situation.line

    def having(self, key, value=None):
        """The last component with this key in its id."""
        ids = ((node["props"].get("id"), node["props"]) for node in walk(self.tree))
        return [props for id, props in ids if isinstance(id, dict) and key in id and value in (None, id[key])][-1]

    def upload(self, content, kind="states"):
        data = content.encode() if isinstance(content, str) else content
        return self.set(
            self.having("upload", kind)["id"], "contents", f"data:;base64,{base64.b64encode(data).decode()}"
        )

    def answer(self, key, value):
        return self.set(self.having("answer", key)["id"], "value", value)

    @property
    def rows(self):
        return self.having("editable")["rowData"]

    def type_rows(self, *rows):
        self.having("editable")["rowData"] = list(rows)
        return self

    def paste(self, text, row=0, column=None):
        return self.set(self.having("pasted")["id"], "data", {"text": text, "row": row, "column": column})

    def previewed(self):
        return next(
            node["props"]["rowData"] for node in walk(self.props("dialog")["children"]) if node["type"] == "AgGrid"
        )


@pytest.fixture
def visit(client, services):
    return lambda path: SettingUp(client, services, path)


@pytest.fixture
def setup(visit, services):
    """Set-up of a line with two machines of one state each, and a product."""
    data = case(machine("m1", (60, 50, 5)), machine("m2", (64, 80, 4)), name="Flanges", products=[{"id": "A"}])
    return visit(f"/line/{services.store.create(parse_case(data), 'own', AT_THE_MACHINE)}")
