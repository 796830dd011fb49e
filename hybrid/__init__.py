"""The driver that joins search and proof, with its command line, reports and studies."""
