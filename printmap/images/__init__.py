"""Reading and writing image files. Nothing here knows of gamuts."""
