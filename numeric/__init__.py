"""Numbers, from NumPy and SciPy. Importing this package does not load SymPy."""
