"""Reading a request's body. Parsed, it can take forty times its size, so large bodies take turns."""

import ctypes
import gc
import re
import sys
import threading
from contextlib import suppress

from flask import Flask, current_app, g, request

from dashboard.errors import TooMany
from solver import CaseError
from solver.files import parse_json
from solver.language import tr
from solver.limits import MAX_FILE_BYTES

SMALL_BYTES = 64 * 2**10  # up to here, a body never waits
MOST_BYTES = MAX_FILE_BYTES * 3 // 2  # an upload comes in base64
_ROOM_BYTES = 4 * 2**20  # for all other bodies together
_LARGEST_SHARE = _ROOM_BYTES * 7 // 8  # a body that would need more leaves the rest to the screens
_MOST_WAITING, _PATIENCE_S = 8, 30.0
_SCREEN_BYTES, _SCREEN_VALUES = 8 * 2**20, 950_000  # without its upload
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc gives back blocks over these sizes
_UPLOAD = re.compile(rb'"data:[^",\\]{0,200};base64,[A-Za-z0-9+/=]*+"')


class Room:
    """Counts the bytes of the bodies that are being worked on."""

    def __init__(self) -> None:
        self._taken = self._waiting = 0
        self._changed = threading.Condition()

    def take(self, size: int) -> None:
        with self._changed:
            patience = _PATIENCE_S if self._waiting < _MOST_WAITING else 0  # or they would use up every thread
            self._waiting += 1
            fits = self._changed.wait_for(lambda: self._taken + size <= _ROOM_BYTES, patience)
            self._waiting -= 1
            if not fits:
                raise TooMany(
                    tr("The server is busy with other large requests. Nothing was recorded. Send this again.")
                )
            self._taken += size

    def give_back(self, size: int) -> None:
        with self._changed:
            self._taken -= size
            self._changed.notify_all()


def limit_bodies(server: Flask) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    room = server.extensions["room"] = Room()

    @server.before_request
    def check_callback() -> None:
        if request.path == "/_dash-update-component":
            wait_for_room()
            _check_callback(request.get_data())

    @server.teardown_request
    def leave(_error: BaseException | None) -> None:
        if share := g.pop("share_of_room", 0):
            room.give_back(share)


def wait_for_room() -> None:
    """Before the body is read. The room is this request's until it has been answered."""
    unknown = MOST_BYTES if "Transfer-Encoding" in request.headers else 0
    if (size := request.content_length or unknown) > SMALL_BYTES and "share_of_room" not in g:
        current_app.extensions["room"].take(share := min(size, _LARGEST_SHARE))
        g.share_of_room = share
        if size > _ROOM_BYTES // 4:
            _return_free_memory()


def _check_callback(body: bytes) -> None:
    """Dash would parse anything, and then some of the strings in it once more."""
    rest = _UPLOAD.sub(b'""', body)
    if len(rest) > _SCREEN_BYTES or 4 * (rest.count(b"{") + rest.count(b"[")) > _SCREEN_VALUES:
        raise CaseError(
            tr("The screen has sent too much at once. Put a table of this size into a file, and import that.")
        )
    if not isinstance(parse_json(rest.decode(errors="replace"), _SCREEN_VALUES), dict):
        raise CaseError("This is no request of a screen. Programs use the routes in /api/v1/openapi.json.")


def _return_free_memory() -> None:
    """Linux's allocator would keep what a large request has freed, for each thread that has ever served one."""
    gc.collect()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has these
            allocator = ctypes.CDLL(None)
            for setting in (_TRIM_THRESHOLD, _MMAP_THRESHOLD):
                allocator.mallopt(setting, 2**20)
            allocator.malloc_trim(0)
