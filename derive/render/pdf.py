"""A document as PDF, by way of pdflatex."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from derive.render.latex import to_latex
from derive.render.model import Contents, Document

__all__ = ["TeXError", "require_tex", "run_tex", "to_pdf"]

_SECONDS = 180
_INSTALL = (
    "install TeX Live (Debian or Ubuntu: apt install texlive-latex-base texlive-latex-recommended "
    "texlive-fonts-recommended lmodern; macOS: MacTeX; Windows: MiKTeX), or use --format html"
)


class TeXError(RuntimeError):
    """TeX is missing or stopped. The message is one line, and says what to do."""


def require_tex() -> str:
    """The path of pdflatex."""
    program = shutil.which("pdflatex")
    if program is None:
        raise TeXError(f"PDF needs pdflatex, which was not found: {_INSTALL}")
    return program


def run_tex(source: str, passes: int = 1) -> tuple[bytes, str]:
    """The PDF and TeX's log."""
    command = [require_tex(), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page.tex"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.tex").write_text(source, encoding="utf-8")
        for _ in range(passes):
            try:
                run = subprocess.run(
                    command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS
                )
            except subprocess.TimeoutExpired:
                raise TeXError(f"pdflatex did not finish in {_SECONDS} seconds") from None
            except OSError as error:
                raise TeXError(f"pdflatex could not be run ({error.strerror}): {_INSTALL}") from None
            if run.returncode or not Path(folder, "page.pdf").exists():
                raise TeXError(_complaint(run.stdout.decode(errors="replace")))
        return Path(folder, "page.pdf").read_bytes(), Path(folder, "page.log").read_text(errors="replace")


def _complaint(log: str) -> str:
    if missing := re.search(r"File `([^']+)' not found|Font \S+=(\S+).* not loadable", log):
        return f"pdflatex lacks {missing[1] or missing[2]}: {_INSTALL}"
    error = re.search(r"^! (.*)$", log, re.MULTILINE)
    place = re.search(r"^l\.(\d+)", log, re.MULTILINE)
    where = f" at line {place[1]} of what --format latex prints" if place else ""
    return f"pdflatex stopped{where}: {error[1] if error else 'it gave no reason'}"


def to_pdf(document: Document) -> bytes:
    has_contents = any(isinstance(block, Contents) for block in document.blocks)
    # The second pass sets the contents, which moves the pages; the third corrects their numbers.
    return run_tex(to_latex(document), passes=3 if has_contents else 1)[0]
