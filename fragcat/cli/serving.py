"""`serve`."""

import gc
import sys

import click

from fragcat.cli.common import Session, with_session
from fragcat_catalog.accounts.users import is_team
from fragcat_catalog.errors import InputError

_MOST_WORKERS = 60  # Windows cannot wait on more.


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
@click.option(
    "--workers",
    default=1,
    show_default=True,
    type=click.IntRange(1, _MOST_WORKERS),
    help="The number of server processes, which share the port. Give one for each processor core.",
)
@click.option("--quiet", is_flag=True, help="Log only errors, and not each request.")
@with_session
def serve(
    session: Session, host: str, port: int, public_url: str | None, workers: int, quiet: bool
) -> None:
    """Serve the pages and the JSON API."""
    # Starting makes objects that live as long as the server, and next to no garbage.
    gc.disable()
    command = click.get_current_context()
    command.call_on_close(gc.enable)
    from fragcat.cli.server import Settings, listen, run_server
    from fragcat.cli.workers import run_workers
    from fragcat_webui.guards import is_loopback
    from fragcat_webui.request_log import write_to_standard_error

    with session.database() as database:
        with database.reading() as connection:
            if not is_loopback(host) and not is_team(connection):
                raise InputError(
                    f"This catalog has no accounts and so no login, and will not listen on {host}. "
                    "Use 127.0.0.1, or run fragcat user add first.",
                    "host",
                )
        sockets = [command.with_resource(one) for one in listen(host, port)]
        settings = Settings(sockets, public_url, quiet)
        url = f"http://{f'[{host}]' if ':' in host else host}:{sockets[0].getsockname()[1]}/"

        def announce() -> None:
            session.answer(
                {"url": url, "database": database.name},
                lambda: click.echo(
                    f"fragcat is serving {database.name}\nOpen {url} (Ctrl+C stops it)"
                ),
            )
            sys.stdout.flush()

        if workers == 1:
            run_server(database, settings, announce, None)
        else:
            database.close()
            gc.enable()
            write_to_standard_error(requests=False)
            run_workers(workers, session.location, settings, announce)
