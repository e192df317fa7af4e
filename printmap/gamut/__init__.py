"""Gamuts: the exact boundary of a device, and the curves that Chen et al. fit to it."""
