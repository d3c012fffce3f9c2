"""Files with coordinates: inventories as GIS programs save them, and maps of intensity."""
