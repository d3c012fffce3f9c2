"""What is stored: record types, units, tables, search and revisions. Internal."""
