"""The server's three promises: a quick price, many clients at once, and a worker that dies.

python -m benchmarks.serving
"""
