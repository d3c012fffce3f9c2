"""The Python door's methods that fit curves to data."""

from fragcat._connection import OpenCatalog


class Fitting(OpenCatalog):
    pass
