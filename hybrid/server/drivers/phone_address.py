"""The address at which the drivers' phones reach this server."""

import socket
from ipaddress import ip_address
from typing import Literal, NamedTuple

import psutil

from hybrid.server.config import Config, is_loopback

_EVERY_ADDRESS = ("0.0.0.0", "", "::")
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vbox", "vmnet", "bridge")


class PhoneAddress(NamedTuple):
    url: str
    reach: Literal["stated", "network", "this computer"]


def phone_address(config: Config) -> PhoneAddress:
    """The stated address, or else the one that the server listens on."""
    url, host = config.public_url, config.host
    if url:
        return PhoneAddress(
            url.rstrip("/"), "this computer" if is_loopback(config.public_host) else "stated"
        )
    if host in _EVERY_ADDRESS:
        host = _own_address(socket.AF_INET6 if host == "::" else socket.AF_INET)
    url = f"http://{f'[{host}]' if ':' in host else host}:{config.port}"
    return PhoneAddress(url, "this computer" if is_loopback(host) else "network")


def _own_address(family: socket.AddressFamily) -> str:
    """Of a network that is up. Those of containers and virtual machines come last."""
    is_up = {name: stats.isup for name, stats in psutil.net_if_stats().items()}
    ranked = [
        (name.lower().startswith(_VIRTUAL), not each.address.startswith("192.168."), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if is_up.get(name) and each.family == family
        if not (is_loopback(each.address) or ip_address(each.address).is_link_local)
    ]
    return min(ranked)[-1] if ranked else "127.0.0.1" if family == socket.AF_INET else "::1"
