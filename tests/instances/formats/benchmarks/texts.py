"""The same two customers in the layout of each benchmark family."""

VRPLIB = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 2 3
3 5 1
DEMAND_SECTION
1 0
2 4
3 6
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """tiny
VEHICLE
NUMBER CAPACITY
3 10
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 99 0
1 2 3 4 5 20 2
2 5 1 6 0 50 2
"""
GOLDEN = """// sizes, fleet, depot, customers
2 2 999999 0 0 0
2 10 5 1
1 20 8 1.5
0 0
2 3 4
5 1 6
"""
TAILLARD = """2
0 0 0 0
1 2 3 4
2 5 1 6
2
10 5 1 0 2
20 8 1.5 0 1
"""
DLP = """// données
2 2 999999 0 0 0
2 10 5 1
1 20 8 1.5
0 // dépôt
0 3605 5099
3605 0 3605
5099 3605 0
1 4
2 6
"""
FAMILIES = {
    "vrplib": VRPLIB,
    "solomon": SOLOMON,
    "golden": GOLDEN,
    "taillard": TAILLARD,
    "dlp": DLP,
}
