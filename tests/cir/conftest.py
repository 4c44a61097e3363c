import json
from pathlib import Path

import pytest

from actuproof.cli import main
from actuproof.files.rates import read_rates


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="session")
def bi_file(examples):
    return examples / "bi_rate.csv"


@pytest.fixture(scope="session")
def bi_rates(bi_file):
    return read_rates(bi_file).rates


@pytest.fixture
def printed(capsys):
    def run(*words):
        assert main([str(word) for word in words]) == 0, capsys.readouterr().err
        return capsys.readouterr().out

    return run


@pytest.fixture
def answer(printed):
    return lambda *words: json.loads(printed(*words, "--json"))


@pytest.fixture
def refusal(capsys):
    def run(*words):
        assert main([str(word) for word in words]) == 2
        (line,) = [line for line in capsys.readouterr().err.splitlines() if not line.startswith("note:")]
        return line

    return run
