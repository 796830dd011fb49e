"""Files for other programs: JSON, GeoJSON and VRPLIB solutions."""
