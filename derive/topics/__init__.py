"""The catalogue, one module or package a topic."""
