"""The page's first screen: from dropped files to a day.

The browser sends the files and choices again with each change, and a helper process reads them
through `load`. The server keeps a copy of both until they become a day.
"""
