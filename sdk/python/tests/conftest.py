import uuid

import pytest
from support import ROOT_KEY, Relay, Server

import plinth


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("data"))
    server.start()
    yield server
    server.stop()


@pytest.fixture
def site(server):
    name = f"s{uuid.uuid4().hex[:12]}"
    with plinth.connect(server.address, key=ROOT_KEY) as root:
        root.sites.create_site(name=name)
    return name


@pytest.fixture
def connect(server, site):
    """Returns a function that connects with the root key to the test's own site."""
    clients = []

    def connect(address=server.address, **options):
        clients.append(plinth.connect(address, **{"key": ROOT_KEY, "site": site, **options}))
        return clients[-1]

    yield connect
    for client in clients:
        client.close()


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def relay(server):
    relay = Relay(server.address)
    yield relay
    relay.stop()
