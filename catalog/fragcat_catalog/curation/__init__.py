"""Changing the catalog: edits, review, history and releases. Writes need a write transaction."""
