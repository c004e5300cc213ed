"""A machine behind each protocol, on loopback. Each server can be stopped and started again on its port."""

import asyncio
import datetime
import getpass
import ipaddress
import os
import shutil
import socket
import subprocess
import threading
import time

import pytest
from asyncua import Server, ua
from asyncua.crypto.permission_rules import User, UserRole
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from paho.mqtt import publish

from dashboard.signals.demo.agent import SimulatedAgent

_PATH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
MOSQUITTO = shutil.which("mosquitto", path=_PATH)
needs_mosquitto = pytest.mark.skipif(not MOSQUITTO, reason="mosquitto is not installed")
USER, PASSWORD = "reader", "c0rrect hörse"


def until(holds, what=lambda: ""):
    ends = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < ends, f"It never got there. {what()}"
        time.sleep(0.01)


def held_port():
    """A socket that keeps a port from other tests while its server is down, and accepts nothing."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


def certificate(folder, name):
    """Self-signed, for 127.0.0.1. Returns the paths of the certificate and its key."""
    key, now = rsa.generate_private_key(65537, 2048), datetime.datetime.now(datetime.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    names = [x509.IPAddress(ipaddress.ip_address("127.0.0.1")), x509.UniformResourceIdentifier(f"urn:{name}")]
    day = datetime.timedelta(1)
    made = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number(), now - day, now + day)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, paths = serialization.Encoding.PEM, (folder / f"{name}.pem", folder / f"{name}-key.pem")
    paths[0].write_bytes(made.public_bytes(pem))
    paths[1].write_bytes(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    return paths


class MtconnectMachine:
    def __init__(self, folder=None, buffer_size=4096):
        self._port = held_port()
        self.agent = SimulatedAgent(["Lathe 1", "Other"], buffer_size)
        self.agent.port = self._port.getsockname()[1]
        self.source = {"kind": "mtconnect", "url": self.agent.url, "device": "Lathe 1"}

    def start(self):
        self.agent.new_instance()
        self.agent.start()

    def stop(self):
        self.agent.stop()

    def close(self):
        self.stop()
        self._port.close()

    def report(self, count, state="ACTIVE"):
        system = "Fault" if state == "FAULT" else "Normal"
        self.agent.observe("Lathe 1", avail="AVAILABLE", parts=count, execution=state, system=system)


class MqttMachine:
    """Behind a real mosquitto. If `secure`, it wants TLS, a client certificate and a password."""

    def __init__(self, folder, secure=False):
        self._port, self._process, self._access = held_port(), None, {}
        self.port = self._port.getsockname()[1]
        url = f"mqtt{'s' * secure}://127.0.0.1:{self.port}"
        self.source = {"kind": "mqtt", "url": url, "count": "plant/m1/parts", "state": "plant/m1/state"}
        lines = [
            f"listener {self.port} 127.0.0.1",
            f"user {getpass.getuser()}",
            f"allow_anonymous {not secure}".lower(),
        ]
        if secure:
            (server, server_key), (client, key) = certificate(folder, "broker"), certificate(folder, "client")
            command = [shutil.which("mosquitto_passwd", path=_PATH), "-b", "-c", folder / "passwords", USER, PASSWORD]
            subprocess.run(command, check=True, capture_output=True)
            lines += [f"certfile {server}", f"keyfile {server_key}", f"cafile {client}", "require_certificate true"]
            lines += [f"password_file {folder / 'passwords'}"]
            pems = {"certificate": server, "client_certificate": client, "client_key": key}
            self.source |= {"username": USER, "password": PASSWORD} | {k: v.read_text() for k, v in pems.items()}
            tls = {"ca_certs": str(server), "certfile": str(client), "keyfile": str(key)}
            self._access = {"auth": {"username": USER, "password": PASSWORD}, "tls": tls}
        self._config = folder / "mosquitto.conf"
        self._config.write_text("\n".join(lines) + "\n")

    def start(self):
        self._process = subprocess.Popen([MOSQUITTO, "-c", self._config], stderr=subprocess.DEVNULL)
        until(self._listens)

    def _listens(self):
        assert self._process.poll() is None, "mosquitto did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def close(self):
        self.stop()
        self._port.close()

    def publish(self, messages):
        retained = [(topic, payload, 1, True) for topic, payload in messages.items()]
        publish.multiple(retained, "127.0.0.1", self.port, **self._access)

    def report(self, count, state="ACTIVE"):
        self.publish({"plant/m1/parts": str(count), "plant/m1/state": state})


class OpcuaMachine:
    """A real asyncua server. If `secure`, it wants a password and one of `policies`."""

    def __init__(self, folder, secure=False, policies=("Basic256Sha256_SignAndEncrypt",)):
        self._policies = policies if secure else ["NoSecurity"]
        self._port, self._running = held_port(), False
        url = f"opc.tcp://127.0.0.1:{self._port.getsockname()[1]}"
        self.source = {"kind": "opcua", "url": url, "count": "ns=2;s=Parts", "state": "ns=2;s=State"}
        self._pems = certificate(folder, "plc") if secure else None
        if secure:
            access = {"username": USER, "password": PASSWORD, "certificate": self._pems[0].read_text()}
            self.source |= access | {"security": "encrypt"}
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()
        self._do(self._build())

    def _do(self, work):
        return asyncio.run_coroutine_threadsafe(work, self.loop).result(120)

    def get_user(self, _server, username=None, password=None, certificate=None):
        return User(UserRole.User) if not self._pems or (username, password) == (USER, PASSWORD) else None

    async def _build(self):
        server = self._server = Server(user_manager=self)
        await server.init()
        server.set_endpoint(self.source["url"])
        server.set_security_policy([ua.SecurityPolicyType[name] for name in self._policies])
        if self._pems:
            await server.load_certificate(self._pems[0])
            await server.load_private_key(self._pems[1])
        index = await server.register_namespace("urn:machine")
        lathe = await server.nodes.objects.add_object(index, "Lathe")
        self._count = await lathe.add_variable("ns=2;s=Parts", "2:Parts", 0)
        self._state = await lathe.add_variable("ns=2;s=State", "2:State", "")
        await self._write("UNAVAILABLE", "")

    def change(self, work):
        """Runs `work(server)` in the server's loop."""
        return self._do(work(self._server))

    def add_variable(self, node, value):
        return self._do(self._server.nodes.objects.add_variable(node, f"2:{node[7:]}", value))

    def start(self):
        self._do(self._server.start())
        self._running = True

    def stop(self):
        if self._running:
            self._running = False
            self._do(self._server.stop())

    def close(self):
        self.stop()
        self._do(self._end_tasks())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()
        self._port.close()

    def report(self, count, state="ACTIVE"):
        self._do(self._write(count, state))

    async def _end_tasks(self):
        """Those of sessions that were cut off."""
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _write(self, count, state):
        bad = ua.DataValue(ua.Variant(0), ua.StatusCode(ua.StatusCodes.BadNoCommunication))
        await self._count.write_value(bad if count == "UNAVAILABLE" else count)
        await self._state.write_value(state)
