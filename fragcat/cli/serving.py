"""`serve`."""

import gc
import logging
import sys

import click

from fragcat.cli.common import Session, with_session
from fragcat_catalog.accounts.users import is_team
from fragcat_catalog.errors import InputError


@click.command()
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on. Only a catalog with accounts may serve other machines.",
)
@click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="The port to listen on. With 0, a free port is chosen.",
)
@click.option(
    "--public-url",
    metavar="URL",
    help="If the server is behind a proxy, give the address that users open, such as "
    "https://fragcat.example.org.",
)
@click.option("--quiet", is_flag=True, help="Log only errors, and not each request.")
@with_session
def serve(session: Session, host: str, port: int, public_url: str | None, quiet: bool) -> None:
    """Serve the pages and the JSON API."""
    # Starting makes objects that live as long as the server, and next to no garbage.
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)
    from waitress.server import create_server

    from fragcat.cli.no_room import survive_a_full_disk
    from fragcat_webui.app import create_app
    from fragcat_webui.guards import is_loopback
    from fragcat_webui.request_log import write_to_standard_error
    from fragcat_webui.work.uploads import MAX_UPLOAD_BYTES

    # A page's files arrive in a burst, and a short queue is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with session.database() as database:
        with database.reading() as connection:
            if not is_loopback(host) and not is_team(connection):
                raise InputError(
                    f"This catalog has no accounts and so no login, and will not listen on {host}. "
                    "Use 127.0.0.1, or run fragcat user add first.",
                    "host",
                )
        write_to_standard_error(requests=not quiet)
        app = create_app(database, public_url)
        try:
            server = create_server(
                app,
                host="127.0.0.1" if host == "localhost" else host,
                port=port,
                threads=8,
                # Above the app's own limit, so that the app answers with a clear message.
                max_request_body_size=2 * MAX_UPLOAD_BYTES,
                clear_untrusted_proxy_headers=False,
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot listen on {host} port {port}: {error}. Try another --port.",
                "port",
            ) from None
        survive_a_full_disk(server)
        address = f"[{host}]" if ":" in host else host
        # A name with several addresses gets a server for each.
        url = f"http://{address}:{getattr(server, 'effective_port', port)}/"
        session.answer(
            {"url": url, "database": database.name},
            lambda: click.echo(f"fragcat is serving {database.name}\nOpen {url} (Ctrl+C stops it)"),
        )
        sys.stdout.flush()
        gc.freeze()
        gc.enable()
        server.run()
