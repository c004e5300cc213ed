"""Which addresses are allowed, and the Apprise plug-in for one. No refusal quotes any part of an address."""

import re
from typing import Any, Literal, NamedTuple
from urllib.parse import parse_qsl

from dashboard.alerts.apprise_log import keep_out_of_the_log
from solver.errors import CaseError
from solver.language import marked, tr

Channel = Literal["mail", "teams", "ntfy", "webhook"]

TIMEOUT_S = 8  # to connect, and again for the answer
_LONGEST = 2000
_SCHEMES: dict[str, Channel] = {
    "mailto": "mail",
    "mailtos": "mail",
    "workflow": "teams",
    "workflows": "teams",
    "ntfy": "ntfy",
    "ntfys": "ntfy",
    "json": "webhook",
    "jsons": "webhook",
}
# Apprise knows more. Some of those read a file, fetch a template or an attachment, or turn text into markup.
_PARAMETERS: dict[Channel, tuple[str, ...]] = {
    "mail": ("to", "from", "name", "reply", "smtp", "mode", "user", "pass", "verify"),
    "teams": ("api-version", "sp", "sv", "sig", "pa", "route", "tenantid", "verify"),
    "ntfy": ("token", "auth", "mode", "priority", "tags", "verify"),
    "webhook": ("method", "verify"),
}
_WITH_OWN_LINKS: tuple[Channel, ...] = ("teams", "ntfy")  # their https addresses are taken as those services show them
_PASSED_ON = ("+", "-", ":")  # these begin a webhook's own headers, query parameters and fields
_UNKNOWN = marked("Only mail, Teams, ntfy and webhooks can be used. Begin the address as one of the examples does.")
_INCOMPLETE = marked(
    "This address is not complete. Compare it with the examples. "
    "In a password, write @ as %40, / as %2F, ? as %3F and # as %23."
)


class Destination(NamedTuple):
    """All that may be shown of an address."""

    channel: Channel
    host: str


def destination(address: str) -> Destination:
    """Raises CaseError unless the address is allowed. Nothing is contacted."""
    return opened(address)[0]


def opened(address: str) -> tuple[Destination, Any]:
    """Also gives the plug-in that sends there."""
    if len(address) > _LONGEST or not address.isprintable() or " " in address:
        raise CaseError(tr("Give one address, without spaces or line breaks. Write a space as %20."))
    keep_out_of_the_log()
    try:
        channel, settings = _parsed(address)
        _check_parameters(channel, list(settings["qsd"]))
        plugin = _plugin(settings)
    except CaseError:
        raise
    except Exception:  # Apprise's own words may quote the address
        raise CaseError(tr(_INCOMPLETE)) from None
    _check_targets(channel, plugin)
    host = plugin.smtp_host if channel == "mail" else "ntfy.sh" if settings.get("mode") == "cloud" else plugin.host
    if not re.fullmatch(r"[\w.-]+|\[[\da-fA-F:]+\]", host or ""):
        raise CaseError(tr(_INCOMPLETE))
    return Destination(channel, host), plugin


def _parsed(address: str) -> tuple[Channel, dict[str, Any]]:
    """Apprise is imported late, so that a plant without receivers never loads it."""
    from apprise.plugins.custom_json import NotifyJSON
    from apprise.plugins.email import NotifyEmail
    from apprise.plugins.ntfy import NotifyNtfy
    from apprise.plugins.workflows import NotifyWorkflows

    plugins: dict[Channel, Any] = {
        "mail": NotifyEmail,
        "teams": NotifyWorkflows,
        "ntfy": NotifyNtfy,
        "webhook": NotifyJSON,
    }
    scheme, _, rest = address.partition("://")
    if rest.startswith("/"):  # Apprise would take the secret path for the host
        raise CaseError(tr(_INCOMPLETE))
    if channel := _SCHEMES.get(scheme := scheme.lower()):
        return channel, plugins[channel].parse_url(address) | {"plugin": plugins[channel]}
    if scheme not in ("http", "https"):
        raise CaseError(tr(_UNKNOWN))
    for channel in _WITH_OWN_LINKS:
        if settings := plugins[channel].parse_native_url(address):
            return channel, settings | {"plugin": plugins[channel]}
    place, _, query = rest.partition("?")  # the query is the webhook's, so Apprise must not read it
    settings = plugins["webhook"].parse_url(f"{'jsons' if scheme == 'https' else 'json'}://{place}")
    return "webhook", settings | {"plugin": NotifyJSON, "params": dict(parse_qsl(query, keep_blank_values=True))}


def _check_parameters(channel: Channel, names: list[str]) -> None:
    own = [name for name in names if not (channel == "webhook" and name.startswith(_PASSED_ON))]
    if not set(own) <= set(allowed := _PARAMETERS[channel]):
        raise CaseError(
            tr("This address has a parameter that is not allowed. Use only these: {names}.", names=", ".join(allowed))
        )


def _plugin(settings: dict[str, Any]) -> Any:
    """Without a folder for plug-ins or a store, and without pictures that a phone would fetch from elsewhere."""
    from apprise import AppriseAsset

    asset = AppriseAsset(
        app_id="Taktboard",
        app_desc="Taktboard",
        app_url="",
        http_redirects=False,
        interpret_emojis=False,
        pgp_autogen=False,
        pem_autogen=False,
    )
    fixed = {"asset": asset, "cto": TIMEOUT_S, "rto": TIMEOUT_S, "store": False, "include_image": False}
    return settings.pop("plugin")(**settings | fixed)


def _check_targets(channel: Channel, plugin: Any) -> None:
    """With several, one that refuses would make each retry repeat the message to the others."""
    if channel == "mail" and (len(plugin.targets) != 1 or plugin.invalid_targets):
        raise CaseError(
            tr("Give exactly one mailbox after to=. For several people, add a receiver each or use a list.")
        )
    if channel == "ntfy" and len(plugin.topics) != 1:
        raise CaseError(tr("Give exactly one ntfy topic, made of letters, digits, hyphens and underscores."))
