"""Opens the listening sockets, before the slow loading of a voice, so that a taken port is reported at once."""

import ipaddress
import socket

from tts_torch.errors import TTSError


def listen(host: str, port: int, flag: str) -> socket.socket:
    if not 0 <= port <= 65535:
        raise TTSError(f"There is no port {port}. Give {flag} a number from 0 to 65535.")
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family)  # type: ignore[arg-type]
    except (OSError, UnicodeError) as error:
        raise TTSError(
            f"Cannot listen on {host!r}, port {port}: {error}. Give an address of this machine and a free {flag}."
        ) from error
    # Connections inherit this. Without it, the end of a reply can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback
