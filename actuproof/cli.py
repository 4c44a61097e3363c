"""The `actuproof` command: finds the subcommand, and turns every refusal into a line and an exit status."""

import errno
import io
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from actuproof.commands.shared import note
from actuproof.files.text import remembering_reads
from numeric.errors import InputError

__all__ = ["COMMANDS", "build_command", "main"]

COMMANDS = {
    "list": "List the derivations.",
    "verify": "Prove derivations, and cross-check them numerically.",
    "derive": "Typeset derivations as text, LaTeX, HTML or PDF.",
    "audit": "Judge the equations and tables of four theses.",
    "check": "Check the formulas in your own document.",
    "eval": "Compute a formula written in LaTeX.",
    "life-table": "Tabulate a mortality law or table.",
    "premium": "Price a life insurance or annuity.",
    "cir": "Fit, simulate and price with CIR interest.",
    "value": "Value a defined-benefit plan's members.",
    "fund": "Project a defined-benefit fund.",
    "allocate": "Invest a defined-contribution pension.",
}
BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"actuproof {version('actuproof')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Prove, typeset and compute actuarial formulas, and check the ones in your own document.

    \b
    Example:
      actuproof premium --age 40 --term 20 --mortality susm --interest 5%
    """


def build_command(names: Iterable[str] = COMMANDS) -> Any:
    """The command line with the named subcommands."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,  # plain help starts sooner, and leaves [brackets] and backslashes alone
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_root)
    for name in names:
        module = import_module(f"actuproof.commands.{name.replace('-', '_')}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name, short_help=COMMANDS[name])
        else:
            app.command(name, short_help=COMMANDS[name])(module.command)
    root: Any = typer.main.get_command(app)
    root.commands = {name: root.commands[name] for name in COMMANDS if name in root.commands}
    _tidy_help(root)
    return root


def _tidy_help(command: Any) -> None:
    """Show an argument as `FILE...`, where typer writes `{FILE...}...` and `<list[Path]>`."""
    for inner in getattr(command, "commands", {}).values():
        _tidy_help(inner)
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            name = re.sub(r"[][]|\.\.\.", "", parameter.metavar or parameter.name.upper())
            usage = (name if parameter.required else f"[{name}]") + "..." * (parameter.nargs != 1)
            record = None if parameter.hidden else (name, parameter.help or "")
            parameter.get_usage_pieces = lambda _, usage=usage, record=record: [usage] if record else []
            parameter.get_help_record = lambda _, record=record: record


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if words[0] == "eval":  # a formula may start with a minus sign; a space keeps it from being an option
        words = [f" {word}" if re.match(r"-(?!-|o|h$)", word) else word for word in words]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(errors="backslashreplace")  # a legacy console has no δ or ä
    try:
        with warnings.catch_warnings(), remembering_reads():
            warnings.showwarning = lambda message, *_: note(str(message))
            root = build_command(words[:1] if words[0] in COMMANDS else COMMANDS)
            status = root.main(words, prog_name="actuproof", standalone_mode=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except InputError as error:
        return _refuse(str(error))
    except typer.TyperException as error:
        return _refuse_usage(error)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        _discard_stdout()
        return BROKEN_PIPE
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        _discard_stdout()
        return _refuse("the output cannot be written: the disk is full")
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # typer and rich exit 1, which here means refuted
            return BROKEN_PIPE
        raise
    except MemoryError:
        return _refuse("there is not enough memory for an input of this size")


def _discard_stdout() -> None:
    """Python flushes stdout again on the way out; give that somewhere to go."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _refuse(message: str) -> int:
    print(f"error: {message}", file=sys.stderr)
    return BAD_INPUT


def _refuse_usage(error: typer.TyperException) -> int:
    message = error.format_message()
    if message.startswith("Usage:"):  # a group called with no subcommand shows its help
        print(message)
        return 0
    context = getattr(error, "ctx", None)
    command = context.command_path if context else "actuproof"
    return _refuse(f"{' '.join(message.split())} See `{command} --help`.")
