"""The words that headings are made of, and the field that each stands for."""
