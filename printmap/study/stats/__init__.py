"""The statistics of paired comparisons. Nothing here reads or writes a file."""
