"""What every command has in common."""

import subprocess
import sys
from pathlib import Path

import pytest

import actuproof
from actuproof.cli import COMMANDS, build_command, main

EXAMPLES = Path(__file__).parents[1] / "examples"


def command_paths():
    for name, command in build_command().commands.items():
        yield from [[name, inner] for inner in getattr(command, "commands", {})] or [[name]]


@pytest.mark.parametrize("words", list(command_paths()), ids=" ".join)
def test_help_shows_an_example_and_offers_json(words, capsys):
    assert main([*words, "--help"]) == 0
    shown = capsys.readouterr().out
    assert f"  actuproof {' '.join(words)}" in shown
    assert "--json" in shown


def test_with_no_words_it_lists_every_command(capsys):
    assert main([]) == 0
    listed = capsys.readouterr().out.partition("Commands:")[2]
    assert [line.split()[0] for line in listed.strip().splitlines()] == list(COMMANDS)


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("actuproof 0.")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["premum"], "premium"),
        (["eval"], "Missing argument"),
        (["eval", "v", "--intrest", "5%"], "--interest"),
        (["eval", "v", "-o", "table.doc"], ".csv or .xlsx"),
        (["fund", "absent.toml"], "absent.toml: no such file"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(words, cause, capsys):
    assert main(words) == 2
    shown = capsys.readouterr()
    assert not shown.out and len(shown.err.splitlines()) == 1 and cause in shown.err


def test_ctrl_c_is_quiet(monkeypatch, capsys):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(actuproof, "compile", interrupt)
    assert main(["eval", "1"]) == 130
    assert not capsys.readouterr().err.strip()


def test_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "actuproof", "life-table", "--mortality", "susm", "--interest", "5%"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == 141


@pytest.mark.parametrize(
    "line",
    [
        "fund plan.toml",
        "premium --age 30 --term 5 --interest 5% --mortality table.csv:qx",
        "eval q_{30} --mortality table.csv",
    ],
)
def test_no_output_takes_the_place_of_a_file_that_was_read(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = "age,qx\n" + "".join(f"{age},0.1\n" for age in range(20, 90))
    Path("table.csv").write_text(table)
    Path("plan.toml").write_text(
        (EXAMPLES / "funding_plan.toml").read_text().replace("elt12-male", "table.csv")
    )
    assert main([*line.split(), "-o", "table.csv"]) == 2
    assert "would be overwritten" in capsys.readouterr().err
    assert Path("table.csv").read_text() == table
    assert (
        main(["life-table", "--mortality", "susm", "-o", "table.csv"]) == 0
    )  # the next command starts afresh


@pytest.mark.parametrize("option", ["--interest", "--method", "--valuation-date", "--salary"])
def test_an_empty_option_is_not_taken_as_left_out(option):
    files = [str(EXAMPLES / "census30.csv"), "--plan", str(EXAMPLES / "db_plan.toml")]
    assert main(["value", *files, option, ""]) == 2


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_one_line():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "actuproof", "life-table", "--mortality", "susm"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "error: the output cannot be written: the disk is full\n")
