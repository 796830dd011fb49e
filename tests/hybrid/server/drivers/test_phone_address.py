import socket
from types import SimpleNamespace

import psutil
import pytest

from hybrid.server.config import Config
from hybrid.server.drivers.phone_address import phone_address
from instances import InputError

NETWORKS = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.9", "eth1": "192.0.2.1"}


def config(host, url, token="s3cret"):
    return Config(host, 8000, None, None, token, (), 1, 1, 1, 1, 1, public_url=url)


@pytest.mark.parametrize(
    ("host", "url", "expected"),
    [
        ("127.0.0.1", None, ("http://127.0.0.1:8000", "this computer")),
        ("0.0.0.0", None, ("http://192.0.2.9:8000", "network")),
        ("2001:db8::1", None, ("http://[2001:db8::1]:8000", "network")),
        ("127.0.0.1", "https://plans.test/hvrp/", ("https://plans.test/hvrp", "stated")),
        ("0.0.0.0", "http://localhost:80", ("http://localhost:80", "this computer")),
    ],
)
def test_links_have_an_address_that_phones_reach_or_say_so(monkeypatch, host, url, expected):
    cards = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in NETWORKS.items()}
    states = {name: SimpleNamespace(isup=name != "eth1") for name in NETWORKS}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: cards)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert phone_address(config(host, url)) == expected


def test_a_public_address_must_be_plain_and_needs_a_token():
    for url in "plans.test", "ftp://plans.test", "https://plans.test/?token=1", "":
        with pytest.raises(InputError, match="give the address"):
            config("127.0.0.1", url)
    with pytest.raises(InputError, match="needs a token"):
        config("127.0.0.1", "https://plans.test", None)
