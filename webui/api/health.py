"""Whether the server can reach its database."""

from apiflask import APIBlueprint

from catalog.database.schema import schema_version
from catalog.fields import Frozen
from webui.access import needs
from webui.state import reader

blueprint = APIBlueprint("health", __name__)


class Health(Frozen):
    status: str
    schema_version: str | None


@blueprint.get("/healthz")
@needs("anyone")
@blueprint.output(Health)
def health() -> Health:
    """Check the server and its database."""
    return Health(status="ok", schema_version=schema_version(reader().connection))
