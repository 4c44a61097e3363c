"""The `actuproof` command: finds the subcommand, and turns every refusal into a line and an exit status."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from actuproof.commands.shared import note
from numeric.errors import InputError

__all__ = ["COMMANDS", "build_app", "main"]

COMMANDS = (
    "list",
    "verify",
    "derive",
    "audit",
    "check",
    "eval",
    "life-table",
    "premium",
    "cir",
    "value",
    "fund",
    "allocate",
)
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


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """The command line with the named subcommands."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,  # plain help starts sooner, and leaves [brackets] and backslashes alone
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_root)
    for name in names:
        module_name = f"actuproof.commands.{name.replace('-', '_')}"
        if find_spec(module_name) is None:
            continue
        module = import_module(module_name)
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(errors="backslashreplace")  # a legacy console has no δ or ä
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(str(message))
            app = build_app(words[:1] if words[0] in COMMANDS else COMMANDS)
            status = typer.main.get_command(app).main(words, prog_name="actuproof", standalone_mode=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except InputError as error:
        return _refuse(str(error))
    except typer.TyperException as error:
        return _refuse_usage(error)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes stdout again on the way out; give that somewhere to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # typer and rich exit 1, which here means refuted
            return BROKEN_PIPE
        raise
    except MemoryError:
        return _refuse("there is not enough memory for an input of this size")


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
