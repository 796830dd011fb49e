"""What a study returns, and its forms: terminal, Markdown, CSV, LaTeX, JSON and pictures."""

from hybrid.studies.report.report import Report, check_output
from hybrid.studies.report.table import FIGURES, Column, Table
from hybrid.studies.report.table_printing import print_table

__all__ = ["FIGURES", "Column", "Report", "Table", "check_output", "print_table"]
