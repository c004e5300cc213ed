"""A screen without a browser. It talks to the server as Dash's renderer does, so roles and redraws are real."""

import json
import time
from urllib.parse import urlsplit

import pytest

_PATIENCE = 60  # seconds


def walk(tree):
    """Every component in a tree of Dash's JSON."""
    if isinstance(tree, list):
        for child in tree:
            yield from walk(child)
    elif isinstance(tree, dict) and "props" in tree:
        yield tree
        for prop in ("children", "label"):
            yield from walk(tree["props"].get(prop))


def text_of(tree):
    if isinstance(tree, list):
        return " ".join(" ".join(map(text_of, tree)).split())
    if isinstance(tree, dict):
        return text_of(tree.get("props", {}).get("children"))
    return "" if tree is None else str(tree).strip()


def _key(id):
    return id if isinstance(id, str) else json.dumps(id, sort_keys=True, separators=(",", ":"))


def _matches(pattern, id):
    if not pattern.startswith("{") or not isinstance(id, dict):
        return pattern == id
    wanted = json.loads(pattern)
    return wanted.keys() == id.keys() and all(value in (["ALL"], id[key]) for key, value in wanted.items())


class Visitor:
    """`Visitor(client, "/dispatch/bearing-rings").tap("Slower", machine="m2").tap("10 %").text("verdict")`."""

    def __init__(self, client, path="/"):
        self.client, self._callbacks = client, client.get("/_dash-dependencies").json
        self.open(path)

    def open(self, path):
        self.tree, parts = self.client.get("/_dash-layout").json, urlsplit(path)
        self.props("_pages_location").update(pathname=parts.path, search=parts.query and f"?{parts.query}")
        self._call(self._listening("_pages_location", "pathname"), "_pages_location", "pathname")
        return self

    def props(self, id):
        return next(node["props"] for node in walk(self.tree) if _key(node["props"].get("id")) == _key(id))

    def text(self, region=None):
        """Of a region, or of all that is shown."""
        return text_of(self.props({"region": region})["children"] if region else self.tree)

    def figure(self, name):
        return self.props({"chart": name})["figure"]

    @property
    def dialog(self):
        return text_of(self.props("dialog").get("children"))

    @property
    def toast(self):
        return text_of(self.props("toast").get("children"))

    @property
    def refusal(self):
        return text_of(self.props("refusal").get("children")) if self.dialog else self.toast

    @property
    def address(self):
        return next(
            n["props"]["data"] for n in walk(self.tree) if _matches('{"address":["ALL"]}', n["props"].get("id"))
        )

    def machine(self, name):
        return next(node for node in walk(self.tree) if node["props"].get("data-machine") == name)

    def button(self, label, machine=None):
        """The first with this label or hint, else the first that contains it. An open dialog hides the page."""
        scope = self.props("dialog").get("children") or (self.machine(machine) if machine else self.tree)
        buttons = [node for node in walk(scope) if node["type"] == "Button"]
        exact = [node for node in buttons if label in (text_of(node), node["props"].get("aria-label"))]
        found = exact or [node for node in buttons if label in text_of(node)]
        assert found, f"No button {label!r} among {[text_of(node) for node in buttons]}"
        return found[0]["props"]

    def tap(self, label, machine=None):
        button = self.button(label, machine)
        assert not button.get("disabled"), f"{label!r} is disabled"
        return self.set(button["id"], "n_clicks", 1)

    def fill(self, **values):
        for name, value in values.items():
            ids = (node["props"] for node in walk(self.tree) if isinstance(node["props"].get("id"), dict))
            [*_, field] = (props for props in ids if props["id"].get("field") == name)
            field["value"] = value if isinstance(value, list) else str(value)
        return self

    def close_dialog(self):
        self.props("dialog").update(children=None, is_open=False)
        return self

    def set(self, id, prop, value):
        """As the browser does for a tap, an upload or a dragged ring."""
        self.props(id)[prop] = value
        self._call(self._listening(id, prop), id, prop)
        if href := self.props("url").pop("href", None):
            self.open(href)
        return self

    def force(self, id, prop="n_clicks", value=1):
        """Uses a control that the page does not offer, as a page that is out of date would."""
        self.close_dialog().props("toast")["children"] = {"type": "Button", "props": {"id": id}}
        return self.set(id, prop, value)

    def refresh(self):
        return self.set("poll", "n_intervals", 1)

    def settle(self):
        """Refreshes until no search has more to come."""
        return self.until(lambda: self.props("poll")["interval"] > 500)

    def until(self, holds):
        ends = time.monotonic() + _PATIENCE
        while self.refresh() and not holds():
            if time.monotonic() > ends:
                pytest.fail(f"The screen never got there. It shows: {self.text()}")
            time.sleep(0.03)
        return self

    def _listening(self, id, prop):
        on_server = (callback for callback in self._callbacks if not callback.get("clientside_function"))
        return next(c for c in on_server if any(_matches(i["id"], id) and i["property"] == prop for i in c["inputs"]))

    def _call(self, callback, id, prop):
        known = [node["props"] for node in walk(self.tree) if "id" in node["props"]]

        def resolved(pattern, name, with_value=True):
            found = [
                {"id": props["id"], "property": name} | ({"value": props.get(name)} if with_value else {})
                for props in known
                if _matches(pattern, props["id"])
            ]
            return found if '["ALL"]' in pattern else found[0] if found else {"id": pattern, "property": name}

        outputs = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
        body = {
            "output": callback["output"],
            "outputs": [resolved(*output.rsplit(".", 1), with_value=False) for output in outputs],
            "inputs": [resolved(each["id"], each["property"]) for each in callback["inputs"]],
            "state": [resolved(each["id"], each["property"]) for each in callback["state"]],
            "changedPropIds": [f"{_key(id)}.{prop}"],
        }
        self.last_request = body
        self.receive(self.client.post("/_dash-update-component", json=body))

    def receive(self, reply):
        assert reply.status_code == 200, reply.text  # assets/screen.js would not hear of a 204
        data = reply.json
        for id, changes in [*data.get("response", {}).items(), *data.get("sideUpdate", {}).items()]:
            props = next((n["props"] for n in walk(self.tree) if _key(n["props"].get("id")) == id), {})
            for name, value in changes.items():
                if isinstance(value, dict) and "__dash_patch_update" in value:
                    value = props[name] | {
                        k: v for step in value["operations"] for k, v in step["params"]["value"].items()
                    }
                props[name] = value
        assert "Something went wrong" not in self.toast
