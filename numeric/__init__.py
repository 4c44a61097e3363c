"""Numbers, from NumPy and SciPy. Importing this package does not load SymPy.

The public modules are those in `__all__`, and each lists its own public names. The others serve them.
"""

from importlib import import_module
from types import ModuleType

__all__ = [
    "allocation",
    "cir",
    "errors",
    "funding",
    "insurance",
    "interest",
    "kalman",
    "life",
    "makeham",
    "mortality",
    "survival",
    "valuation",
]


def __getattr__(name: str) -> ModuleType:
    """Let `import numeric` alone reach `numeric.cir`, without loading every module."""
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
