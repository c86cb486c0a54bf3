"""The web server. It serves every script and style itself, so the pages work offline."""

import errno
import ipaddress
import socket
import webbrowser
from collections.abc import Callable
from typing import Any

import panel as pn
from bokeh.settings import settings

from capri_dist.errors import InputError
from capri_dist.view.browser.session import Session
from capri_dist.view.browser.watch import WatchedStore

_STYLE = (
    "body { background: linear-gradient(to right, white 249px, #e4e7eb 249px, #f5f7fa 250px); }"
)
# Each view is in the history, so the button "back" need only load it.
_BACK = "data:text/javascript,addEventListener('popstate',()=>location.reload())"


def serve(
    store: WatchedStore,
    address: str,
    port: int,
    open_browser: bool,
    on_start: Callable[[str], None],
    warn: Callable[[str], None],
) -> None:
    """Until Ctrl-C. `on_start` gets the URL."""
    settings.resources = "server"
    pn.extension(raw_css=[_STYLE], js_files={"back": _BACK}, loading_spinner="arc")
    port = _free_port(address, port)
    hosts = _host_names(address)
    server: Any = pn.serve(
        lambda: Session(store, _query()).panel,
        port=port,
        address=address,
        websocket_origin=[f"{host}:{port}" for host in hosts],
        title="capri-dist",
        location=False,
        start=False,
        show=False,
        verbose=False,
    )
    if not _is_loopback(address):
        warn(f"There is no password: whoever reaches {address} can read these results.")
    server.start()
    url = f"http://{hosts[0]}:{port}/"
    on_start(url)
    if open_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    server.io_loop.start()


def _query() -> dict[str, str]:
    arguments = pn.state.session_args.items()
    return {key: values[-1].decode(errors="replace") for key, values in arguments if values}


def _free_port(address: str, port: int) -> int:
    """Bokeh would end the process with a line in its log."""
    if ":" in address or not address:
        raise InputError(f"--address takes a host name or an IPv4 address, not {address!r}.")
    try:
        with socket.create_server((address, port)) as probe:
            return int(probe.getsockname()[1])
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use. Choose another with --port, or any free one with --port 0."
            ) from None
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"Cannot serve on {address}, port {port}: {cause}.") from None


def _is_loopback(address: str) -> bool:
    return ipaddress.ip_address(socket.gethostbyname(address)).is_loopback


def _host_names(address: str) -> list[str]:
    """Only pages from these may connect, so no other web site reads the results."""
    own = socket.gethostname() if address == "0.0.0.0" else address
    return list(dict.fromkeys([own, "localhost", "127.0.0.1"]))
