"""`yardwright serve`: a log's desk, its crews' and racks' pages, and its API. It holds no railway logic.

The service's own process runs none of a site's code. A request passes the `guard` and reaches a route (`api`, `pages`),
which hands a function of `work` to a child process (`children`). The `feed` tells open pages what has changed.
"""
