"""Functions that the compiler wrote from proved results."""
