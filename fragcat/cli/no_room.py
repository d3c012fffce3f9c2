"""Waitress keeps large bodies in temporary files, and hangs up when it cannot write them."""

import io
from contextlib import suppress
from typing import Any

from waitress.buffers import OverflowableBuffer
from waitress.parser import HTTPRequestParser

from fragcat_catalog.errors import is_out_of_room
from fragcat_webui.work.folders import no_room


class _LostBody(io.RawIOBase):
    def readinto(self, _buffer: Any) -> int:
        raise no_room()


class _Body(OverflowableBuffer):
    """With no room it takes the rest unheard, so that the app can answer with the reason."""

    is_lost = False

    def append(self, s: Any) -> None:
        if self.is_lost:
            return
        try:
            super().append(s)
        except OSError as error:
            if not is_out_of_room(error):
                raise
            self.is_lost = True
            self.close()

    def __len__(self) -> int:
        return 1 if self.is_lost else super().__len__()  # An empty body would not be read.

    def getfile(self) -> Any:
        return _LostBody() if self.is_lost else super().getfile()

    def close(self) -> None:
        with suppress(OSError):  # Closing tries the failed write again.
            super().close()


class ParserForAFullDisk(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Body(self.adj.inbuf_overflow)
