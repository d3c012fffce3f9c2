"""A record as facts and tables."""

from fragcat_webui.display.records.facts import record_facts, source_facts
from fragcat_webui.display.records.parameters import parameter_tables, quantity_label

__all__ = ["parameter_tables", "quantity_label", "record_facts", "source_facts"]
