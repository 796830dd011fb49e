"""CSV files and workbooks as grids of cells, before any heading has a meaning."""
