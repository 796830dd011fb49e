"""Run sheets with a row for each stop, as CSV or as a workbook."""
