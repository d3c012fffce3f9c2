"""Behind a proxy, a client's address is unknown unless it was forwarded."""

import logging
from collections.abc import Iterable
from functools import cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

log = logging.getLogger("fragcat")


def only_forwarded_addresses(app: WSGIApplication) -> WSGIApplication:
    """Or else every client would have the proxy's address, and share its failed logins."""

    @cache
    def warn_once() -> None:
        log.warning(
            "A login came with no X-Forwarded-For, so failed logins are counted only by name. Let "
            "the proxy set that header. Give waitress-serve --no-clear-untrusted-proxy-headers."
        )

    def checked(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not environ.get("HTTP_X_FORWARDED_FOR"):
            environ["REMOTE_ADDR"] = ""
            if (environ["REQUEST_METHOD"], environ.get("PATH_INFO")) == ("POST", "/login"):
                warn_once()
        return app(environ, start_response)

    return checked
