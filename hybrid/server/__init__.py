"""`hvrp serve`: the HTTP API and the planner's page. Start reading at `application`."""
