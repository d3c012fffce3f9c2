"""How much of the server's disk each person may fill with uploads and results."""

from collections.abc import Sequence
from dataclasses import dataclass

from fragcat_catalog.errors import ThrottledError
from fragcat_catalog.text import _, coded
from fragcat_webui.work.folders import KEPT_HOURS, REFUSED, Folder, kept_folders, remove, size_of
from fragcat_webui.work.owners import Owner, current_owner

MAX_KEPT_BYTES = 4 << 30
MAX_ACCOUNT_BYTES = 2 << 30
MAX_ANONYMOUS_BYTES = 1 << 30
MAX_ADDRESS_BYTES = 512 << 20
MAX_REFUSED_BYTES = 16 << 20
# So that the number of folders has a bound too.
_LEAST_COUNTED_BYTES = 128 << 10


@dataclass(frozen=True)
class Quota:
    most: int
    used: int
    is_own: bool = False

    @property
    def room(self) -> int:
        return self.most - self.used

    def refusal(self) -> ThrottledError:
        own = _(
            "Your uploads and results would pass your quota of {most:,} MB. Purge some on the "
            "Jobs page or with DELETE /api/v1/jobs, or use the command line. Each goes by itself "
            "after {hours} hours.",
            most=self.most >> 20,
            hours=KEPT_HOURS,
        )
        shared = _(
            "The uploads and results on the server would pass {most:,} MB, the limit that you "
            "share with others. Ask an admin to purge some on the Jobs page, or try later.",
            most=self.most >> 20,
        )
        return ThrottledError(coded("quota", own if self.is_own else shared))


def quotas_of(owner: Owner, folders: Sequence[Folder]) -> list[Quota]:
    """Each that holds for this person, with their own first."""
    sizes = [(one.owner, max(size_of(one.path), _LEAST_COUNTED_BYTES)) for one in folders]
    whole = Quota(MAX_KEPT_BYTES, sum(size for __, size in sizes), is_own=not owner.in_team)
    own = sum(size for other, size in sizes if other.shares_quota_with(owner))
    if owner.is_anonymous:
        anonymous = Quota(MAX_ANONYMOUS_BYTES, sum(size for o, size in sizes if o.is_anonymous))
        return [Quota(MAX_ADDRESS_BYTES, own, is_own=True), anonymous, whole]
    return [Quota(MAX_ACCOUNT_BYTES, own, is_own=True), whole] if owner.in_team else [whole]


def require_room() -> Quota:
    """Gives the tightest quota. Call it after writing, so two processes cannot both slip in."""
    owner, kept, refused_bytes = current_owner(), [], 0
    for folder in kept_folders():
        if folder.owner.shares_quota_with(owner) and (folder.path / REFUSED).exists():
            refused_bytes += max(size_of(folder.path), _LEAST_COUNTED_BYTES)
            if refused_bytes > MAX_REFUSED_BYTES:
                remove([folder.path])
                continue
        kept.append(folder)
    tightest = min(quotas_of(owner, kept), key=lambda quota: quota.room)
    if tightest.room < 0:
        raise tightest.refusal()
    return tightest
