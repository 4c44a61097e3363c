"""Checks the formulas in a document, link by link. docs/checking.md says how each verdict is reached."""
