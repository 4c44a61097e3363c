"""Turns the equations that derivations state into NumPy source. It does not ask whether they are proved.

`inputs` puts parameters in place of notation, `accuracy` avoids cancellation, and `source` writes the code.
"""

from derive.compiler.inputs import CompileError
from derive.compiler.source import function_source, module_source

__all__ = ["CompileError", "function_source", "module_source"]
