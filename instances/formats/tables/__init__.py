"""Tables: CSV files, workbooks and DataFrames all become a `Grid`, and are read alike."""
