"""The only code that can say "proved". Start with rules.py; docs/soundness.md says what is trusted."""
