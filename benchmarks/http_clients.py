"""Clients that each keep a connection to a server on this machine, and ask as fast as it answers.

They share one thread and parse little, so that they leave the processor to the server.
"""

import json
import re
import selectors
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

_LENGTH = re.compile(rb"\r\ncontent-length: *(\d+)", re.IGNORECASE)
_PATIENCE_S = 120


def get(path: str) -> bytes:
    return f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode()


def post(path: str, inputs: dict[str, Any]) -> bytes:
    body = json.dumps(inputs)
    headers = f"Host: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    return f"POST {path} HTTP/1.1\r\n{headers}\r\n\r\n{body}".encode()


def _is_whole(answer: bytearray) -> bool:
    if (end := answer.find(b"\r\n\r\n")) < 0:
        return False
    if length := _LENGTH.search(answer, 0, end):
        return len(answer) >= end + 4 + int(length[1])
    return answer.endswith(b"\r\n0\r\n\r\n")


def ask_for(
    seconds: float, port: int, clients: int, requests: Iterator[bytes]
) -> tuple[int, float]:
    """How many were answered, and in how long. Any status but 200 ends the benchmark."""
    with ExitStack() as stack:
        waiting = stack.enter_context(selectors.DefaultSelector())
        lines = [
            stack.enter_context(socket.create_connection(("127.0.0.1", port), _PATIENCE_S))
            for _ in range(clients)
        ]
        start, count = time.perf_counter(), 0

        def ask_again(line: Any) -> None:
            if time.perf_counter() < start + seconds and (request := next(requests, None)):
                line.sendall(request)
                waiting.register(line, selectors.EVENT_READ, (request, bytearray()))

        for line in lines:
            ask_again(line)
        while waiting.get_map():
            if not (ready := waiting.select(_PATIENCE_S)):
                raise SystemExit("The server has stopped answering.")
            for key, _ in ready:
                (request, answer), own = key.data, key.fileobj
                assert isinstance(own, socket.socket)
                answer += (part := own.recv(1 << 20))
                if part and not _is_whole(answer):
                    continue
                if not part or not answer.startswith(b"HTTP/1.1 200"):
                    raise SystemExit(f"{request!r} was answered with {answer[:1000]!r}")
                count += 1
                waiting.unregister(own)
                ask_again(own)
        return count, time.perf_counter() - start
