"""File formats. `table_reader` serves every CSV file and workbook.

A reader registers in `detection`, and a writer in `exporting`.
"""
