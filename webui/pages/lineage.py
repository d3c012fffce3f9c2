"""Where a fitted or derived record came from, and running it again."""

from flask import Blueprint

blueprint = Blueprint("lineage", __name__)
