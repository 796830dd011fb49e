"""What is printed for drivers, loaders and the dispatcher. The page and the workbook draw it."""
