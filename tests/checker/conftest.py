from pathlib import Path

import pytest

import actuproof


@pytest.fixture
def checked(tmp_path):
    """The results of checking a document with this text."""

    def check(text: str, name: str = "notes.md", assume=()):
        file = Path(tmp_path, name)
        file.write_text(text, encoding="utf-8")
        return actuproof.check(file, assume).results

    return check
