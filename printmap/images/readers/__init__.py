"""One format a module. Each has `read(request: Request) -> Raster`, and is imported when it is needed."""
