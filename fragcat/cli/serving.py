"""`serve`."""

import logging
import sys

import click

from catalog.errors import InputError
from fragcat.cli.common import Session, with_session


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="A loopback address.")
@click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="0 picks a free one.",
)
@with_session
def serve(session: Session, host: str, port: int) -> None:
    """Serve the pages and the JSON API."""
    from waitress.server import create_server

    from webui.app import MAX_REQUEST_BYTES, create_app
    from webui.guards import is_loopback

    if not is_loopback(host):
        raise InputError(
            f"fragcat has no login, so it will not listen on {host}. Use 127.0.0.1.", "host"
        )
    # A page's files arrive in a burst, and a short queue is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with session.database() as database:
        app = create_app(database)
        try:
            server = create_server(
                app,
                host="127.0.0.1" if host == "localhost" else host,
                port=port,
                threads=8,
                # Above the app's own limit, so that the app answers with a clear message.
                max_request_body_size=2 * MAX_REQUEST_BYTES,
                clear_untrusted_proxy_headers=False,
            )
        except OSError as error:
            raise InputError(
                f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port.",
                "port",
            ) from None
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{server.effective_port}/"  # type: ignore[union-attr]
        session.answer(
            {"url": url, "database": database.name},
            lambda: click.echo(f"fragcat is serving {database.name}\nOpen {url} (Ctrl+C stops it)"),
        )
        sys.stdout.flush()
        server.run()
