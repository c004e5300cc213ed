"""Refusals and faults whose text is written for the person at the screen."""


class Trouble(Exception):
    status = 503


class NotSignedIn(Trouble):
    status = 401


class Forbidden(Trouble):
    status = 403


class Missing(Trouble):
    status = 404


class Conflict(Trouble):
    status = 409


class TooMany(Trouble):
    status = 429
