Route #1: 2 1
Route #2: 3
Cost 1603.02108862
