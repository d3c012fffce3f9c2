"""History, lineage, review and releases."""
