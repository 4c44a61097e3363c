"""The numerical cross-check of what the kernel has proved. Topics add to it through the decorators here."""

from proofs.crosscheck.registry import Case, compares, independent, model
from proofs.evaluation import Toss

__all__ = ["Case", "Toss", "compares", "independent", "model"]
