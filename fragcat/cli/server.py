"""One server process: Waitress, on sockets that other processes may be listening on too."""

import gc
import signal
import socket
import sys
import time
from collections.abc import Callable, MutableSequence
from dataclasses import dataclass
from typing import Any

from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server

from fragcat.cli.no_room import ParserForAFullDisk
from fragcat.cli.request_threads import RequestThreads
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import InputError

_GIVE_WAY_S = 0.005


@dataclass(frozen=True)
class Settings:
    sockets: list[socket.socket]
    public_url: str | None
    quiet: bool


@dataclass(frozen=True)
class Share:
    """A worker's place among the others."""

    number: int
    connections: MutableSequence[int]
    """How many each worker has open, in memory that they share."""


class _Channel(HTTPChannel):
    parser_class = ParserForAFullDisk

    def writable(self) -> bool:
        """Not while a request's thread is sending: Waitress would spin until that has ended."""
        if not 0 < self.total_outbufs_len <= self.adj.outbuf_high_watermark:
            return bool(super().writable())
        if not self.outbuf_lock.acquire(blocking=False):
            return False  # That thread wakes this one when it has finished.
        self.outbuf_lock.release()
        return True


def listen(host: str, port: int) -> list[socket.socket]:
    """A socket for each address of the host, all on one port."""
    sockets: list[socket.socket] = []
    try:
        wanted: Any = Adjustments(host="127.0.0.1" if host == "localhost" else host, port=port)
        for family, *__, (address, __, *scope) in wanted.listen:
            own_port = sockets[0].getsockname()[1] if sockets else port
            sockets.append(socket.create_server((address, own_port, *scope), family=family))
    except (OSError, ValueError) as error:
        for one in sockets:
            one.close()
        raise InputError(
            f"Cannot listen on {host} port {port}: {error}. Try another --port.", "port"
        ) from None
    return sockets


def run_server(
    database: Database, settings: Settings, when_ready: Callable[[], None], share: Share | None
) -> None:
    """Until Ctrl+C or SIGTERM. Requests that have begun then get five seconds to finish."""
    from fragcat_webui.app import create_app
    from fragcat_webui.request_log import write_to_standard_error
    from fragcat_webui.work.uploads import MAX_UPLOAD_BYTES

    write_to_standard_error(requests=not settings.quiet)
    server: Any = create_server(
        create_app(database, settings.public_url),
        sockets=settings.sockets,
        _dispatcher=RequestThreads(),  # type: ignore[arg-type]
        # Above the app's own limit, so that the app answers with a clear message.
        max_request_body_size=2 * MAX_UPLOAD_BYTES,
        clear_untrusted_proxy_headers=False,
    )
    listeners = [
        one
        for one in getattr(server, "map", {0: server}).values()
        if isinstance(one, BaseWSGIServer)
    ]
    server.adj.outbuf_overflow = sys.maxsize  # An answer is in memory already, so it needs no disk.
    for listener in listeners:
        listener.channel_class = _Channel
    if share:
        _take_a_fair_share(listeners, share)
    stop_on_sigterm()
    when_ready()
    gc.freeze()
    gc.enable()
    server.run()


def stop_on_sigterm() -> None:
    def stop(_signal: int, _frame: object) -> None:
        signal.signal(signal.SIGTERM, lambda *__: None)  # A second one must not cut the stop short.
        sys.exit(0)

    signal.signal(signal.SIGTERM, stop)


def _take_a_fair_share(listeners: list[Any], share: Share) -> None:
    """A client keeps its connection, and the quickest worker would take all of a burst."""

    def install(listener: Any) -> None:
        readable, accept = listener.readable, listener.handle_accept

        def counting() -> bool:
            share.connections[share.number] = sum(len(one.active_channels) for one in listeners)
            return bool(readable())

        def giving_way() -> None:
            if share.connections[share.number] > min(share.connections) + 1:
                time.sleep(_GIVE_WAY_S)
            accept()

        listener.readable, listener.handle_accept = counting, giving_way

    for listener in listeners:
        install(listener)
