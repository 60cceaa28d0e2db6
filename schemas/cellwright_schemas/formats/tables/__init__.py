"""A plant as tables: a workbook, or a folder or zip of CSV files."""
