import os
import re
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import grpc
import pytest

from plinth import PlinthError

ROOT = Path(__file__).parents[3]
ROOT_KEY = "root-key-of-the-tests-0123456789"


class Server:
    """The built `plinth serve` on loopback. It keeps its data and its API address across restarts."""

    def __init__(self, folder):
        self.folder, self.address = folder, "127.0.0.1:0"

    def start(self, **settings):
        env = {name: value for name, value in os.environ.items() if not name.startswith(("PLINTH_", "OTEL_"))}
        env |= {
            "PLINTH_DATA_DIR": str(self.folder),
            "PLINTH_GRPC_ADDRESS": self.address,
            "PLINTH_HTTP_ADDRESS": "127.0.0.1:0",
            "PLINTH_ROOT_KEY": ROOT_KEY,
            "PLINTH_LOG_LEVEL": "error",
            "PLINTH_WORKER_NICENESS": "0",
            **settings,
        }
        command = ["node", ROOT / "server/dist/main.js", "serve"]
        self.process = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True)
        banner = ""
        while "GetCaller" not in banner:
            line = self.process.stdout.readline()
            assert line, f"the server has exited after printing {banner!r}"
            banner += line
        self.address = re.search(r"gRPC.*?(127\.0\.0\.1:\d+)", banner)[1]
        self.http_address = re.search(r"^ *HTTP +https?://([\d.:]+)", banner, re.M)[1]

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.process.communicate()

    @contextmanager
    def stopped(self, how=signal.SIGTERM):
        self.stop(how)
        try:
            yield
        finally:
            self.start()


class Relay(grpc.GenericRpcHandler):
    """Passes calls on to the server. Each call first takes a fault from `faults`, if there is one."""

    def __init__(self, target):
        self.faults, self.calls = [], 0
        self._channel = grpc.insecure_channel(target)
        self._server = grpc.server(ThreadPoolExecutor(4), handlers=[self])
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"
        self._server.start()

    def service(self, details):
        def handle(requests, context):
            def forward(sent=requests):
                metadata = [pair for pair in details.invocation_metadata if pair[0] != "user-agent"]
                return self._channel.stream_stream(details.method)(sent, metadata=metadata)

            self.calls += 1
            yield from self.faults.pop(0)(forward, requests, context) if self.faults else forward()

        return grpc.stream_stream_rpc_method_handler(handle)

    def stop(self):
        self._server.stop(None).wait()
        self._channel.close()


@contextmanager
def closed_port():
    """Holds a port on which nothing listens."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


@contextmanager
def refused(reason, **metadata):
    with pytest.raises(PlinthError) as caught:
        yield caught
    assert caught.value.reason == f"ERROR_REASON_{reason}", caught.value
    assert metadata.items() <= caught.value.metadata.items()
