"""Four theses, equation by equation. Each has a module of its name, which holds a `SOURCE`."""

from importlib import import_module

from proofs.audits.entries import Source

__all__ = ["SOURCES", "source"]

SOURCES = ("fadhilah2018", "harmerita2018", "irhamni2011", "todingbua2022")


def source(name: str) -> Source:
    if name not in SOURCES:
        raise ValueError(f"{name}: the sources are {', '.join(SOURCES)}")
    return import_module(f"{__name__}.{name}").SOURCE
