"""A disk that a test can fill: a small tmpfs where it may mount one, or else a limit on files."""

import errno
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

from tests.support.needs import unavailable

SIZE = 16 << 20


class Tmpfs:
    def __init__(self, folder):
        self.folder = folder

    @contextmanager
    def full(self, leaving=0, pid=0):
        room = shutil.disk_usage(self.folder)
        assert room.total <= SIZE  # Never a real disk.
        ballast = self.folder / "ballast"
        ballast.write_bytes(bytes(max(room.free - leaving, 0)))
        try:
            yield
        finally:
            ballast.unlink()

    says = os.strerror(errno.ENOSPC)


class FileLimit:
    def __init__(self, folder):
        self.folder = folder

    @contextmanager
    def full(self, leaving=0, pid=0):
        import resource

        usual = resource.prlimit(pid, resource.RLIMIT_FSIZE)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (leaving, usual[1]))
        try:
            yield
        finally:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)

    says = os.strerror(errno.EFBIG)


@contextmanager
def small_disk(folder):
    if sys.platform != "linux":
        unavailable("A small disk needs Linux")
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", f"size={SIZE}", "tmpfs", folder]
    if os.geteuid() != 0 or subprocess.run(mount, capture_output=True).returncode != 0:
        yield FileLimit(folder)
        return
    try:
        yield Tmpfs(folder)
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)
