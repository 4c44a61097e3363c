"""The same quantities from first principles, sharing no code with `numeric.generated`."""
