import math
import pickle
import socket
import subprocess
from importlib.metadata import requires, version

import pytest
from support import ROOT, ROOT_KEY, closed_port, refused

import plinth
from plinth import PlinthError, Tls


def failure_of(client):
    with pytest.raises(PlinthError) as caught:
        client.sites.get_caller(retries=0)
    assert (caught.value.status, caught.value.never_started) == ("UNAVAILABLE", True)
    return str(caught.value)


def test_the_package_has_the_servers_version_and_the_tested_lower_bounds():
    assert f'"version": "{version("plinth-sdk")}"' in (ROOT / "package.json").read_text()
    oldest = (ROOT / "sdk/python/tests/oldest.txt").read_text().splitlines()
    assert {requirement.replace(">=", "=") for requirement in requires("plinth-sdk")} < set(oldest)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"key": None}, "needs a key"),
        ({"key": " \n"}, "needs a key"),
        ({"key": "two\nlines"}, "printable ASCII"),
        ({"key": b"bytes"}, "is a str"),
        ({"site": "a/b"}, "not a site's name"),
        ({"address": ""}, "needs an address"),
        ({"address": ["127.0.0.1:1"]}, "needs an address"),
        ({"tls": Tls(ca="ca.pem")}, "content of a PEM file"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        plinth.connect(**{"key": "k", **options})


def test_a_key_from_a_file_and_a_url_work_until_the_client_is_closed(server, site):
    with plinth.connect(f"http://{server.address}/", key=f"{ROOT_KEY}\r\n", site=site) as client:
        assert client.sites.get_caller().site == site
        assert client.sites.get_caller(metadata={"Plinth-Site": "default"}).site == "default"
    with pytest.raises(PlinthError, match="the client is closed"):
        client.sites.get_caller()


def test_an_error_has_its_reason_and_metadata_also_after_pickling(client):
    with refused("NOT_FOUND", kind="object", name="/Teas/none") as caught:
        client.object_store.get_object(path="/Teas/none", metadata={"x-request-id": "mine"})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (str(error), vars(error)) == (str(caught.value), vars(caught.value))
    assert (error.status, error.request_id, error.never_started) == ("NOT_FOUND", "mine", False)
    assert error.has_reason("NOT_FOUND")
    assert not error.has_reason("INTERNAL")
    with pytest.raises(ValueError, match="NOTFOUND"):
        error.has_reason("NOTFOUND")


def test_a_wrong_key_never_starts_a_call(connect):
    with refused("API_KEY_INVALID") as caught:
        connect(key="wrong").sites.get_caller()
    assert caught.value.never_started


def test_a_failure_to_connect_names_its_cause(server, connect):
    with closed_port() as address:
        assert f"cannot reach Plinth at {address}: no server is listening" in failure_of(connect(address))
    assert "API address" in failure_of(connect(server.http_address))
    assert "does not use TLS" in failure_of(connect(f"https://{server.address}"))


def test_a_timeout_ends_a_call_to_a_silent_server(connect):
    with socket.create_server(("127.0.0.1", 0)) as silent, refused("DEADLINE_EXCEEDED"):
        connect(f"127.0.0.1:{silent.getsockname()[1]}", timeout=0.2).sites.get_caller()
    assert connect(timeout=1e-9).sites.get_caller(timeout=math.inf).scopes


def test_mutual_tls(server, connect, tmp_path):
    def self_signed(name):
        cert, key = tmp_path / f"{name}.crt", tmp_path / f"{name}.key"
        request = f"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /O={name}"
        names = ["-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run([*request.split(), *names, "-keyout", key, "-out", cert], check=True, capture_output=True)
        return cert, key

    (ca, server_key), (cert, key) = self_signed("server"), self_signed("client")
    mutual = Tls(ca=ca.read_text(), cert=cert.read_bytes(), key=key.read_bytes())
    assert "PRIVATE" not in repr(mutual)
    with server.stopped():
        server.start(PLINTH_GRPC_TLS_CERT=ca, PLINTH_GRPC_TLS_KEY=server_key, PLINTH_GRPC_TLS_CLIENT_CA=cert)
        try:
            assert "root" in connect(tls=mutual).sites.get_caller().scopes
            assert "needs TLS" in failure_of(connect())
            assert "not trusted" in failure_of(connect(tls=Tls()))
            assert "client certificate" in failure_of(connect(tls=Tls(ca=mutual.ca)))
            renamed = {"grpc.ssl_target_name_override": "other.invalid"}
            assert "another name" in failure_of(connect(tls=mutual, channel_options=renamed))
        finally:
            server.stop()
