"""Keeping a server with no login to the person at this machine."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import Flask, Response, request
from werkzeug.exceptions import Forbidden

_PROXY_HEADERS = ("Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")
_SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
        "object-src 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def install(app: Flask) -> None:
    app.before_request(_require_local_request)
    app.after_request(_add_security_headers)


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _require_local_request() -> None:
    # The Host check stops another site from pointing its own name at this machine.
    if not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
        raise Forbidden("This server has no login, so it answers only at localhost.")
    if any(header in request.headers for header in _PROXY_HEADERS):
        raise Forbidden("This server has no login, so it does not answer through a proxy.")


def _add_security_headers(response: Response) -> Response:
    response.headers.update(_SECURITY_HEADERS)
    return response
