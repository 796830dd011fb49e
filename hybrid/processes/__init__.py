"""Worker processes that can be stopped or killed, for the server and for the studies.

`process_parent` and `process_child` are the two ends of one process. `process_pool` has several.
"""
