"""Route maps: the geometry and colours that all maps share, and the picture in Matplotlib."""
