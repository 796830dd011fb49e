"""Workbooks. `book.Workbook` opens any kind, with the reader in `xlsx`, `xls` or `ods`."""
