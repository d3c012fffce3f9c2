"""Which class a name in a rule or an inventory means. The storeys complete a type such as C1."""

import re
from collections import defaultdict
from collections.abc import Sequence

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.ids import id_key
from fragcat_catalog.text import _
from fragcat_compute.queries.classes.class_choice import Class
from fragcat_compute.queries.classes.class_traits import code_as_stored, first_choices

_HEIGHT = re.compile(r"(?:_h[0-9]+|[lmh][0-9]?)$")


class ClassNames:
    def __init__(self, classes: Sequence[Class]) -> None:
        self.classes = classes
        self._by_id = {id_key(name): one for one in classes for name in (one.id, one.pinned)}
        self._by_code: dict[str, list[Class]] = defaultdict(list)
        self._by_type: dict[str, list[Class]] = defaultdict(list)
        for one in classes:
            code = id_key(one.content.asset.code or "")
            self._by_code[code].append(one)
            for name in (code, id_key(one.id)) if one.content.asset.storeys else ():
                if (type_name := _HEIGHT.sub("", name)) != name:
                    self._by_type[type_name].append(one)

    def meant_by(self, name: str, scheme: str | None) -> tuple[list[Class], bool]:
        """The classes, and whether the name is a type that leaves their height open."""
        if found := self._by_id.get(id_key(name)):
            return [found], False
        for index in (self._by_code, self._by_type):
            for key in (id_key(name), id_key(code_as_stored(name))):
                named = index.get(key, [])
                # An id has its scheme in it.
                own = [c for c in named if not scheme or scheme == c.content.asset.scheme]
                if fitting := own or [c for c in named if id_key(c.id).startswith(key)]:
                    return first_choices(fitting), index is self._by_type
        return [], False

    def class_of(self, name: str, scheme: str | None, storeys: int) -> Class | None:
        """None is for a name that is not one class's, such as the id of a curve."""
        classes, is_a_type = self.meant_by(name, scheme)
        if not is_a_type:
            return classes[0] if len(classes) == 1 else None
        if not storeys:
            raise InputError(_("The type {name} needs the number of storeys.", name=name))
        fitting = [one for one in classes if storeys in (one.content.asset.storeys or ())]
        if not fitting:
            raise InputError(_("The type {name} has no class of this height.", name=name))
        if len(fitting) > 1:
            raise InputError(
                _(
                    "The type {name} could be {classes}. Set {--scheme}.",
                    name=name,
                    classes=listed([one.id for one in fitting], "or"),
                )
            )
        return fitting[0]
