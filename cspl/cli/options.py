"""The options that several commands share."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from functools import wraps
from typing import Any, NamedTuple

import click

from cspl.cli.session import Session
from cspl.solving.searches import CHOICES, SEARCHES

Function = Callable[..., None]
Decorator = Callable[[Function], Function]

PATH = click.Path(readable=False, allow_dash=True)  # the readers say better what is wrong with a file

# The headings of --help. An option that none of them has is a command's own, and comes first.
HEADINGS = {
    "Input": ("-D", "--data", "-k", "--no-size-limits"),
    "What if": ("--assume", "--near", "--keep"),
    "Search": (
        *("--search", "--inference", "--variable", "--value", "--textbook"),
        *("--start", "--seed", "--seeds", "--jobs", "--cluster"),
    ),
    "When to stop": ("--time-limit", "--gap"),
    "Tracing": ("--trace", "--trace-removals", "--trace-domains", "--trace-full", "--trace-to"),
    "Output": ("--output", "--json", "--stats", "--dot", "--screenshot", "--record", "--step", "--help"),
}


class FileCommand(click.Command):
    """A command that takes one FILE, and says what a further argument may have been meant as."""

    allow_extra_args = True  # so that they get as far as here

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], **{heading: [] for heading in HEADINGS}}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                fitting = (heading for heading, names in HEADINGS.items() if set(names) & set(option.opts))
                sections[next(fitting, "Options")].append(record)
        widest = max(len(names) for records in sections.values() for names, _ in records)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl([(names.ljust(widest), text) for names, text in records])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        extra = super().parse_args(ctx, args)
        if extra and not ctx.resilient_parsing:
            ctx.fail(f"Got unexpected extra argument ({extra[0]}). {_advice(extra[0])}")
        return extra


def _advice(extra: str) -> str:
    name, equals, value = extra.partition("=")
    if not extra.endswith(".csp") and os.path.isfile(value if equals else extra):
        return f"To read it as data, write --data {extra}"
    return f"To set a param, write -D {extra}" if equals and name else "The command takes one FILE."


def examples(*lines: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  cspl {line}" for line in lines)  # \b keeps click from wrapping them


def whole_number(*names: str, least: int, metavar: str = "N", **details: Any) -> Decorator:
    def require(context: click.Context, option: click.Parameter, number: int | None) -> int | None:
        if number is not None and number < least:
            raise click.BadParameter(f"it must be at least {least}")
        return number

    return click.option(*names, type=int, metavar=metavar, callback=require, **details)


def choice(*names: str, choices: Collection[str], help: str, **details: Any) -> Decorator:
    listed = f"{help}: {', '.join(choices)}."
    return click.option(*names, type=click.Choice(list(choices)), metavar="NAME", help=listed, **details)


def time_limit(help: str = "Stop after so many seconds, reading the file included.", **details: Any) -> Decorator:
    return click.option("--time-limit", type=float, metavar="SECONDS", callback=_seconds, help=help, **details)


def search(default: str) -> Decorator:
    """--search, and the choices that some searches take."""
    return _together(
        choice("--search", choices=SEARCHES, help="The algorithm", default=default, show_default=True),
        choice("--inference", choices=CHOICES["inference"], help="What backtrack infers from an assumption"),
        choice("--variable", choices=CHOICES["variable"], help="Which variable backtrack or astar takes next"),
        choice("--value", choices=CHOICES["value"], help="In which order backtrack or astar tries values"),
    )


textbook = click.option("--textbook", is_flag=True, help="Follow the pseudo-code to the letter, however slow that is.")


class Tracing(NamedTuple):
    """What the options of `trace` ask for. Any of them turns the trace on."""

    shown: bool
    file: str | None
    domains: bool
    removals: bool
    in_full: bool


def trace(help: str) -> Decorator:
    """--trace, and the options that shape it. The function gets `trace`: a `Tracing`, or None."""

    def decorate(function: Function) -> Function:
        @_together(
            click.option("--trace", is_flag=True, help=help),
            click.option("--trace-removals", is_flag=True, help="Trace just the revisions that remove values."),
            click.option("--trace-domains", is_flag=True, help="Trace all the domains at each step."),
            click.option("--trace-full", is_flag=True, help="Trace with no queue or other list cut short."),
            click.option("--trace-to", type=PATH, metavar="FILE", help="Save the trace as a .md, .tex or .csv table."),
        )
        @wraps(function)
        def command(
            *given: Any,
            trace: bool,
            trace_removals: bool,
            trace_domains: bool,
            trace_full: bool,
            trace_to: str | None,
            **others: Any,
        ) -> None:
            asked = Tracing(trace or trace_to is None, trace_to, trace_domains, trace_removals, trace_full)
            function(*given, trace=asked if trace or trace_to is not None or any(asked[2:]) else None, **others)

        return command

    return decorate


def seed(default: int | None = 0) -> Decorator:
    help = "Seed the random choices. One seed gives one answer.  [default: 0]"
    return click.option("--seed", type=int, metavar="N", default=default, help=help)


json = click.option("--json", is_flag=True, help="Write the result as JSON.")

assume = click.option("--assume", metavar="CONDITION", multiple=True, help="Add a condition. May be repeated.")


def output(help: str = "Also write a .csv, .xlsx, .json or .html file.") -> Decorator:
    return click.option("-o", "--output", type=PATH, metavar="FILE", help=help)


def scenario(function: Function) -> Function:
    """--assume, --near and --keep, for `Session.scenario`."""
    near = "Change as few values of this earlier answer as can be: a .xlsx, .csv or .json file."
    keep = "Name variables or arrays that must stay as they are in --near. May be repeated."
    return _together(
        assume,
        click.option("--near", type=PATH, metavar="FILE", help=near),
        click.option("--keep", metavar="EXPR", multiple=True, help=keep),
    )(function)


def problem(function: Function) -> Function:
    """FILE and the options that say how to read it. The function gets a `Session` for them and for --time-limit."""

    @_together(
        click.argument("file", type=PATH),
        click.option(
            "-D",
            "--param",
            "definitions",
            metavar="NAME=VALUE",
            multiple=True,
            callback=_definitions,
            help="Set a param. May be repeated.",
        ),
        click.option(
            "--data",
            type=PATH,
            metavar="[NAME=]FILE",
            multiple=True,
            help="Set params from a JSON, CSV, TSV, xlsx or text file. May be repeated.",
        ),
        whole_number(
            "-k", least=0, metavar="K", help="For a graph, the number of colors. Without it, the fewest are sought."
        ),
        click.option("--no-size-limits", is_flag=True, help="Read a model of any size that fits in memory."),
    )
    @wraps(function)
    def command(
        file: str,
        definitions: dict[str, str],
        data: tuple[str, ...],
        k: int | None,
        time_limit: float | None,
        no_size_limits: bool,
        **others: Any,
    ) -> None:
        with Session(file, definitions, data, k, time_limit, json=others.get("json", False)) as session:
            session.budget.limits_size = not no_size_limits
            function(session, **others)

    return command


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _seconds(context: click.Context, option: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not seconds >= 0:  # which also refuses nan
        raise click.BadParameter("it must be 0 or more")
    return seconds


def _definitions(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    definitions = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise click.BadParameter(f"{text!r} is not of the form name=value")
        definitions[name.strip()] = value
    return definitions
