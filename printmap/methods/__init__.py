"""The mapping methods, one a file. `registry` lists them."""
