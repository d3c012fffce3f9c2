"""Where a request may come from, how long it may work, and the headers that every response gets."""

from collections.abc import Iterable
from ipaddress import ip_address
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response, request
from werkzeug.exceptions import Forbidden
from werkzeug.middleware.proxy_fix import ProxyFix

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _
from fragcat_compute.queries.effort import within_a_request

_PROXY_HEADERS = (
    "Forwarded",
    "Via",
    "X-Forwarded-For",
    "X-Forwarded-Host",
    "X-Forwarded-Proto",
    "X-Real-IP",
)
_SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
        "object-src 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def require_local_request() -> None:
    """Keep a server with no login to the person at this machine."""
    # The Host check stops another site from pointing its own name at this machine.
    host = urlsplit(f"//{request.host}").hostname or ""
    if not is_loopback(host) or not is_loopback(request.remote_addr or ""):
        raise Forbidden(_("This server has no login, so it answers only at localhost."))
    if any(header in request.headers for header in _PROXY_HEADERS):
        raise Forbidden(_("This server has no login, so it does not answer through a proxy."))


def require_same_site() -> None:
    is_foreign = request.origin not in (None, request.host_url.rstrip("/"))
    if is_foreign or request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        raise Forbidden(
            _(
                "The request came from another site. If the server is behind a proxy, start it "
                "with --public-url."
            )
        )


def add_security_headers(response: Response) -> Response:
    response.headers.update(_SECURITY_HEADERS)
    if request.endpoint != "static":
        response.cache_control.private = True
    return response


def with_limited_work(app: WSGIApplication) -> WSGIApplication:
    def limited(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with within_a_request():
            return app(environ, start_response)

    return limited


def behind_proxy(app: WSGIApplication, public_url: str) -> WSGIApplication:
    """Take the scheme and host from the setting, and the client's address from the one proxy."""
    url = urlsplit(public_url)
    if url.scheme not in ("http", "https") or not url.netloc or url.path.strip("/"):
        raise InputError(
            _(
                "{--public-url} must be like https://fragcat.example.org, not {url}.",
                url=quoted(public_url),
            ),
            "public_url",
        )
    forwarded = ProxyFix(app, x_for=1, x_proto=0)

    def at_public_url(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ |= {"wsgi.url_scheme": url.scheme, "HTTP_HOST": url.netloc.lower()}
        return forwarded(environ, start_response)

    return at_public_url
