"""What the reader refuses, and how it says so."""

MAX_TOKENS = 20_000
"""In one formula or displayed block, after macros are expanded."""
MAX_SIDE_TOKENS = 3_000
"""In one side of an equation."""
MAX_DEPTH = 30
"""Of braces and brackets."""
MAX_EXPANSIONS = 5_000
"""Macro calls in one formula or displayed block."""
MAX_EXPONENT = 10_000
"""Of a written power or factorial."""
MAX_DIGITS = 100
"""In one written number."""
MAX_BITS = 400_000
"""In the exact value of a power of numbers."""


class Unreadable(ValueError):
    """LaTeX that was not understood, or that could mean two things. `offset` is where, in the source."""

    def __init__(self, cause: str, offset: int | None = None) -> None:
        super().__init__(cause)
        self.offset = offset
