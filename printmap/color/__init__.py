"""Colour spaces, colour differences and ICC profiles. Lab always means D50 CIELAB."""
