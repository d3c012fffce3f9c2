"""Fitting a curve to data."""

from flask import Blueprint

blueprint = Blueprint("fitting", __name__)
