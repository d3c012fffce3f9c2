"""Whether the server can reach its database."""

from apiflask import APIBlueprint

from fragcat_catalog.database.schema import schema_version
from fragcat_catalog.fields import Frozen
from fragcat_webui.access import needs
from fragcat_webui.state import reader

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
