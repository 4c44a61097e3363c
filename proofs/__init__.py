"""Whether a claim is true."""
