"""Worker processes that can be stopped or killed, for the server and for the studies."""
