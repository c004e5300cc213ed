"""Choosing the installation's language, and what templates and scripts need of it."""

import json
import logging
from html import escape

from flask import Flask, redirect, request
from flask.typing import ResponseReturnValue

from dashboard import languages
from dashboard.errors import Missing
from dashboard.frame import person
from dashboard.installation import Services
from dashboard.web.access import page_before
from solver import language, wording
from solver.language import current, marked, tr


def add_language(server: Flask, services: Services) -> None:
    for function in (language.tr, language.plural, language.shown):
        server.add_template_global(function)
    server.jinja_env.globals.update(wording=wording, language=current)

    @server.post("/language")
    def choose_language() -> ResponseReturnValue:
        """A form and no callback, since the whole page has to be loaded again."""
        person().require("supervisor")
        request.max_content_length = 1_000
        if (code := request.form.get("code", "")) not in languages.NAMES:
            raise Missing(tr("There is no such language. Choose one from the menu."))
        services.choose_language(code)
        logging.getLogger(__name__).info("Language set to %s, by %s.", code, person().name)
        return redirect(page_before())


_FOR_SCRIPTS = {
    "upgraded": marked("Taktboard has been upgraded. Trying to load the new version…"),
    "gone": marked("No connection to the server."),
    "slow": marked("The server is slow to answer."),
    "noData": marked("The server cannot reach its data."),
}


def root_attributes() -> str:
    """Of the <html> element: its language, and the texts that the scripts and style sheets in `assets` show."""
    texts = {name: tr(text) for name, text in _FOR_SCRIPTS.items()}
    texts |= {"age": tr("What you see is {age} old. Trying again by itself…", age="{age}")}
    attributes = {
        "lang": current().code,
        "data-texts": json.dumps(texts),
        "data-decimal": current().decimal_mark,
        "style": f"--reset-zoom: {json.dumps(tr('Reset zoom'), ensure_ascii=False)}",
    }
    return " ".join(f'{name}="{escape(value)}"' for name, value in attributes.items())
