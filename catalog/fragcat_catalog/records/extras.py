"""Facts that an imported file gave, which fragcat keeps for export but does not calculate with."""

from typing import Annotated

from pydantic import Field

from fragcat_catalog.fields import Name

Extras = Annotated[dict[Name, Name], Field(max_length=30)]
