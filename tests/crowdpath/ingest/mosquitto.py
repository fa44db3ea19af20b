"""A real Mosquitto on loopback."""

import getpass
import subprocess

from paho.mqtt import publish

from devtools.ports import free_port, is_listening
from tests.certificates import make_certificate
from tests.fixtures.servers import PATIENCE, wait_until


class Mosquitto:
    """One open port, and one with TLS and a login that may read nothing.

    Sessions outlast a restart.
    """

    USERNAME, PASSWORD = "crowdpath", "a-password-for-tests"

    def __init__(self, program, folder):
        self.port = free_port()
        self.tls_port = next(port for port in iter(free_port, None) if port != self.port)
        self.url, self.tls_url = (
            f"mqtt://127.0.0.1:{self.port}",
            f"mqtts://127.0.0.1:{self.tls_port}",
        )
        self.certificate, key = make_certificate(folder)
        passwords, settings = folder / "passwords", folder / "mosquitto.conf"
        add_user = ["mosquitto_passwd", "-b", "-c", passwords, self.USERNAME, self.PASSWORD]
        subprocess.run(add_user, check=True)
        (folder / "access").write_text(f"user {self.USERNAME}\ntopic write #\n")
        lines = [
            f"user {getpass.getuser()}",
            "per_listener_settings true",
            "persistence true",
            "max_queued_messages 0",
            f"persistence_location {folder}/",
            f"listener {self.port} 127.0.0.1",
            "allow_anonymous true",
            f"listener {self.tls_port} 127.0.0.1",
            f"certfile {self.certificate}",
            f"keyfile {key}",
            f"password_file {passwords}",
            f"acl_file {folder / 'access'}",
        ]
        settings.write_text("\n".join(lines) + "\n")
        self._command = [program, "-c", settings]

    def start(self):
        self._process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        wait_until(lambda: is_listening(self.port) or self._process.poll() is not None)
        assert self._process.poll() is None, "Mosquitto did not start"
        # It listens before it has its second port, and before it heeds a signal to stop.
        self.publish(("ready", ""))

    def stop(self):
        self._process.terminate()
        self._process.wait(PATIENCE)

    def publish(self, *messages, retain=False):
        """Pairs of topic and payload, at QoS 1. The broker has them all when this returns."""
        with_qos = [(topic, payload, 1, retain) for topic, payload in messages]
        publish.multiple(with_qos, "127.0.0.1", self.port)
