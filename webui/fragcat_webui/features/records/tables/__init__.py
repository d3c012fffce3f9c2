"""A record as facts and tables."""

from fragcat_webui.features.records.tables.facts import record_facts, source_facts
from fragcat_webui.features.records.tables.parameters import parameter_tables, quantity_label

__all__ = ["parameter_tables", "quantity_label", "record_facts", "source_facts"]
