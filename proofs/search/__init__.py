"""Finding proofs, counterexamples and repairs. Untrusted: a proof found here counts once the kernel replays it."""
