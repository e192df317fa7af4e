"""Mapping files: one, a folder, a hot folder, or an archive on a cluster."""
