"""File formats, one module each. `table_reader` serves every CSV file and workbook."""
