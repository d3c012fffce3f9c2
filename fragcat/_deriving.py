"""The Python door's methods that derive curves from structural models."""

from fragcat._connection import OpenCatalog


class Deriving(OpenCatalog):
    pass
