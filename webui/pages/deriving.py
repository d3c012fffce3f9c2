"""Deriving a curve from a structural model."""

from flask import Blueprint

blueprint = Blueprint("deriving", __name__)
