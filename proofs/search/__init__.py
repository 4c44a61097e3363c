"""Finding proofs, counterexamples and repairs. Untrusted: a proof counts once the kernel replays it."""
