"""What is claimed, and by which steps. Nothing in this package checks a claim."""
