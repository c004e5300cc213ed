"""Request bodies, within the limits."""

from typing import Any

from flask import request

from solver.files import FileImport, decode, parse_json, refuse_oversized


def body() -> bytes:
    refuse_oversized(request.content_length or 0)
    return request.get_data()


def json_body() -> Any:
    file_import = FileImport()
    text = decode(body(), file_import)
    file_import.finish()
    return parse_json(text)
