"""A web server and a mail server on loopback, which keep what they are sent."""

import email
import email.policy
import ipaddress
import json
import socketserver
import ssl
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

SECRET = "s3cr3t-t0ken"


class _Running:
    def _run(self, server):
        self._server, self.port = server, server.server_address[1]
        server.daemon_threads, server.owner = True, self
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()


class _Posts(BaseHTTPRequestHandler):
    def do_POST(self):
        hook, body = self.server.owner, json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        hook.tries += 1
        hook.answering.wait()
        if (status := hook.status) == 200:
            hook.posts.append(SimpleNamespace(path=self.path, headers=self.headers, body=body))
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", "0")
        self.end_headers()
        hook.answered.set()

    def log_message(self, *_):
        pass


class Webhook(_Running):
    """It answers with `status`, and hangs while `answering` is cleared."""

    def __init__(self, certificate=None):
        self.posts, self.tries, self.status = [], 0, 200
        self.answering, self.answered = threading.Event(), threading.Event()
        self.answering.set()
        server = ThreadingHTTPServer(("127.0.0.1", 0), _Posts)
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        self._run(server)
        self.address = f"http://127.0.0.1:{self.port}/hooks/{SECRET}"

    @property
    def titles(self):
        return [post.body["title"] for post in self.posts]

    @property
    def messages(self):
        return [post.body["message"] for post in self.posts]

    def close(self):
        self.answering.set()
        super().close()


class _Smtp(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                data = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.owner.mails.append(email.message_from_bytes(data, policy=email.policy.default))
            self.wfile.write(b"221 bye\r\n" if line.upper().startswith(b"QUIT") else b"250 ok\r\n")


class MailServer(_Running):
    def __init__(self):
        self.mails = []
        self._run(socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Smtp))
        self.address = f"mailto://127.0.0.1:{self.port}?from=board@plant.example&to=lead@plant.example"


def certificate_in(folder):
    """One file with a key and a certificate for 127.0.0.1."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=127.0.0.1")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), False)
        .sign(key, hashes.SHA256())
    )
    pem, file = serialization.Encoding.PEM, folder / "loopback.pem"
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(secret + certificate.public_bytes(pem))
    return file
