"""The drivers' page: a secret link to each route, and the taps that report its stops.

The guard lets all of `/driver/` pass without the server's token. So `driver_endpoints` serves
nothing there but an empty page, and one request that needs a link's secret.
"""
