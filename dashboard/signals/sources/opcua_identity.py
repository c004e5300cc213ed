"""The certificate by which an OPC UA server knows Taktboard."""

import socket

from asyncua.crypto import cert_gen
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import ExtendedKeyUsageOID


def new_identity() -> dict[str, str]:
    """A self-signed certificate for 20 years and its key, under the names that a source has for them."""
    key, host = cert_gen.generate_private_key(), socket.gethostname().encode("ascii", "ignore").decode() or "localhost"
    names = [x509.UniformResourceIdentifier(f"urn:{host}:taktboard"), x509.DNSName(host)]
    certificate = cert_gen.generate_self_signed_app_certificate(
        key, "Taktboard", {}, names, [ExtendedKeyUsageOID.CLIENT_AUTH], days=20 * 365
    )
    return {
        "client_certificate": certificate.public_bytes(Encoding.PEM).decode(),
        "client_key": cert_gen.dump_private_key_as_pem(key).decode(),
    }


def application_uri(certificate: str) -> str:
    """A server compares the client's URI with the one in its certificate."""
    for extension in x509.load_pem_x509_certificate(certificate.encode()).extensions:
        if isinstance(extension.value, x509.SubjectAlternativeName):
            for uri in extension.value.get_values_for_type(x509.UniformResourceIdentifier):
                return uri
    return "urn:taktboard"
