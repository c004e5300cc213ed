"""A session with an OPC UA server: its security, its limits, and its faults in plain words."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any
from urllib.parse import unquote, urlsplit

from asyncua import Client, ua
from asyncua.crypto import security_policies
from asyncua.crypto.uacrypto import CertProperties
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

from dashboard.signals.settings import Server
from dashboard.signals.sources import common
from dashboard.signals.sources.common import SourceTrouble
from dashboard.signals.sources.opcua_identity import application_uri
from solver.language import marked, tr

MOST_BYTES = 4_000_000
_POLICIES: dict[str | None, type[security_policies.SecurityPolicy]] = {
    policy.URI: policy
    for policy in (  # oldest first
        security_policies.SecurityPolicyBasic256Sha256,
        security_policies.SecurityPolicyAes128Sha256RsaOaep,
        security_policies.SecurityPolicyAes256Sha256RsaPss,
    )
}
_NOT_OFFERED = marked("The server does not offer this security. Choose another.")
_OTHER_CERTIFICATE = marked(
    "The pasted certificate is not the server's. Check the address, and paste the server's own."
)
_HUNG_UP = marked("The server hung up. It may not trust Taktboard's certificate yet. Trust it on the server.")
_ADVICE = {
    ("UserAccess", "IdentityToken"): marked("The server refuses the user name or password. Check both."),
    ("certificate mismatch",): _OTHER_CERTIFICATE,
    ("Certificate", "SecurityChecks"): marked(
        "The server does not trust Taktboard's certificate. Trust it on the server."
    ),
    ("No matching endpoints", "SecurityPolicy", "SecurityMode"): _NOT_OFFERED,
}

logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)  # it logs whole requests, and each retry with a traceback


class Session(Client):
    received = 0  # bytes since the last request
    cut_off = False
    opening = False  # the server has answered the greeting, but has given no session yet
    publishing_ms = sampling_ms = 0.0  # as the server has revised them

    async def connect_socket(self) -> None:
        """The library only asks the server to keep to a size. This cuts off one that does not."""
        self.opening = False
        await super().connect_socket()
        protocol: Any = self.uaclient.protocol
        take = protocol.data_received

        def data_received(data: bytes) -> None:
            self.received += len(data)
            if self.received > MOST_BYTES:
                self.cut_off = True
                protocol.disconnect_socket()
            else:
                take(data)

        protocol.data_received = data_received

    async def send_hello(self) -> None:
        await super().send_hello()
        self.opening = True

    def get_subscription_revised_params(
        self, params: ua.CreateSubscriptionParameters, results: ua.CreateSubscriptionResult
    ) -> None:
        """Takes the server's terms as they are. The library judges by `params` whether a subscription is alive."""
        self.publishing_ms = params.RequestedPublishingInterval = results.RevisedPublishingInterval
        params.RequestedMaxKeepAliveCount = results.RevisedMaxKeepAliveCount

    def note_sampling(self) -> None:
        """The library drops the sampling intervals in the server's reply."""
        session: Any = self.uaclient.session
        create = session.create_monitored_items

        async def create_monitored_items(params: ua.CreateMonitoredItemsParameters) -> Any:
            results = await create(params)
            self.sampling_ms = max([self.sampling_ms, *(result.RevisedSamplingInterval for result in results)])
            return results

        session.create_monitored_items = create_monitored_items


def split_address(url: str) -> tuple[str, list[str]]:
    """The endpoint, which may have a path of its own, and the folders that follow /Objects/."""
    parts = urlsplit(url)
    own, found, folders = f"{parts.path}/".partition("/Objects/")
    if not found:
        return url, []
    return parts._replace(path=own).geturl(), [unquote(name) for name in folders.split("/") if name]


@asynccontextmanager
async def connected(server: Server) -> AsyncIterator[Session]:
    client = Session(split_address(server.url)[0], timeout=common.TIMEOUT_S, watchdog_intervall=3600)
    client.name = client.description = "Taktboard"
    client.session_timeout = 30_000  # controllers allow few sessions, so a lost one should not linger
    if server.username:
        client.set_user(server.username)
        client.set_password(server.password)
    try:
        if server.encrypted:
            await _secure(client, server)
        await client.connect()
        client.opening = False
        client.note_sampling()
        yield client
    except (ua.UaError, OSError) as error:
        if client.cut_off:
            raise SourceTrouble(
                tr("The server's answer is over the limit of {size} MB.", size=MOST_BYTES // 10**6)
            ) from None
        if isinstance(error, ConnectionError) and client.opening and server.encrypted:
            raise SourceTrouble(tr(_HUNG_UP)) from None
        if isinstance(error, OSError):
            raise
        said = f"{type(error).__name__} {error}"
        known = (tr(advice) for signs, advice in _ADVICE.items() if any(sign in said for sign in signs))
        raise SourceTrouble(
            next(known, tr("The server refuses the request. Check the security and the user."))
        ) from None
    finally:
        with suppress(OSError, ua.UaError):
            await client.disconnect()


async def _secure(client: Session, server: Server) -> None:
    client.application_uri = application_uri(server.client_certificate)
    mode = ua.MessageSecurityMode.Sign if server.security == "sign" else ua.MessageSecurityMode.SignAndEncrypt
    pasted = x509.load_pem_x509_certificates(server.certificate.encode()) if server.certificate else []
    trusted = [certificate.public_bytes(Encoding.DER) for certificate in pasted]
    try:
        policy, certificate = _best(await client.connect_and_get_server_endpoints(), mode, trusted)
    except (ua.UaError, ConnectionError):
        if not trusted or client.cut_off:
            raise
        # Some servers list their endpoints on a secure channel only.
        policy, certificate = security_policies.SecurityPolicyBasic256Sha256, trusted[0]
    own, key = (CertProperties(pem.encode(), "pem") for pem in (server.client_certificate, server.client_key))
    try:
        await client.set_security(policy, own, key, None, CertProperties(certificate, "der"), mode)
    except (ValueError, TypeError):
        raise SourceTrouble(tr("The client key cannot be read. Give an RSA key without a passphrase.")) from None


def _best(
    endpoints: list[ua.EndpointDescription], mode: ua.MessageSecurityMode, trusted: list[bytes]
) -> tuple[type[security_policies.SecurityPolicy], bytes]:
    """The policy that the server rates highest, or else the newest, and the server's certificate for it."""
    offered = [one for one in endpoints if one.SecurityMode == mode and one.SecurityPolicyUri in _POLICIES]
    if not offered:
        raise SourceTrouble(tr(_NOT_OFFERED))
    offered.sort(key=lambda one: (one.SecurityLevel, list(_POLICIES).index(one.SecurityPolicyUri)), reverse=True)
    for endpoint in offered:
        chain = endpoint.ServerCertificate or b""
        certificate = chain[: 4 + int.from_bytes(chain[2:4])]  # the first in the chain, by its length in DER
        if not trusted or certificate in trusted:
            try:
                x509.load_der_x509_certificate(certificate)
            except ValueError:
                raise SourceTrouble(tr("The server's certificate cannot be read. Renew it on the server.")) from None
            return _POLICIES[endpoint.SecurityPolicyUri], certificate
    raise SourceTrouble(tr(_OTHER_CERTIFICATE))
