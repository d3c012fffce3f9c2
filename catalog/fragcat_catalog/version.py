"""The version that results name. An editable install's own metadata can be out of date."""

VERSION = "0.2.0"
