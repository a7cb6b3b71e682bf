"""The reference page, made from the declarations."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from xl_addin.cells import Choice
from xl_addin.commands import all_commands
from xl_addin.declaration import Argument, WorksheetFunction
from xl_addin.functions import all_functions, all_samples

_INTRODUCTION = """\
# Functions and commands

This page is generated: `python -m xl_addin.reference > docs/functions.md`.

- An argument in brackets may be left out, skipped (`,,`) or blank; each means its default.
- `options` is a two-column range of names and values. Names and choices ignore case and outer spaces, and a space
  may stand for `_`. An option that takes several numbers runs along its row.
- Wherever a column is due, a row, a whole column (`A:A`), a header on top or the table that holds the column will
  do.
- Dates are real dates, serial numbers or unambiguous text. Dates in a result are serial numbers: give them a date
  format.
- A number stored as text counts, with a decimal point or comma, unless it could mean two things, as 1,234 can.
- A column headed in knots, km/h or mph is refused unless the options name that unit.
- Rates, shares and probabilities are fractions: 5% is 0.05. Indexes are in points, the long-term mean being 100,
  and premiums are points a year, which is % of P50 revenue.
- A failure is a real error: `#VALUE!` for a bad input, `#NUM!` where there is no answer or a limit is passed.
  `=WIND_ERROR(cell)` gives the reason.
"""

_STYLE = (
    "body{font:15px/1.5 sans-serif;max-width:62em;margin:2em auto;padding:0 1em}table{border-collapse:collapse}"
    "td,th{border:1px solid #ccc;padding:.2em .6em;text-align:left}pre{white-space:pre-wrap;background:#f4f4f4}"
)


def by_category() -> dict[str, list[WorksheetFunction]]:
    categories: dict[str, list[WorksheetFunction]] = {}
    for function in all_functions().values():
        categories.setdefault(function.category, []).append(function)
    return dict(sorted(categories.items()))


def signature(function: WorksheetFunction) -> str:
    def shown(argument: Argument) -> str:
        if argument.required:
            return argument.name
        return (
            f"[{argument.name}={_default(argument)}]"
            if argument.default is not None
            else f"[{argument.name}]"
        )

    return f"{function.name}({', '.join(map(shown, function.parameters))})"


def function_markdown(function: WorksheetFunction) -> str:
    parts = [f"### {function.name}", f"`{signature(function)}`", function.help, function.details]
    for title, arguments in (("Argument", function.arguments), ("Option", function.options)):
        if arguments:
            parts.append(_table((title, "Default", "Meaning"), map(_argument_row, arguments)))
    return "\n\n".join(filter(None, [*parts, f"```\n{function.example}\n```"]))


def reference_markdown() -> str:
    return "\n\n".join(_sections()) + "\n"


def reference_html() -> str:
    from markdown_it import MarkdownIt

    tokens = (markdown := MarkdownIt("js-default")).parse(reference_markdown())
    for opening, content in itertools.pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", content.content.lower())
    body = markdown.renderer.render(tokens, markdown.options, {})
    return f'<!doctype html><meta charset="utf-8"><title>windcore</title><style>{_STYLE}</style>\n{body}'


def _sections() -> Iterator[str]:
    yield _INTRODUCTION.rstrip()
    links = {
        category: ", ".join(f"[{function.name}](#{function.name.lower()})" for function in functions)
        for category, functions in by_category().items()
    }
    yield _table(("Category", "Functions"), links.items())
    for category, functions in by_category().items():
        yield f"## {category}"
        yield from map(function_markdown, functions)
    yield "## The examples' data\n\n`windcore functions --examples examples.xlsx` writes them all with these ranges."
    yield _table(("Name", "Holds"), ((f"`{sample.name}`", sample.description) for sample in all_samples()))
    yield "## Commands\n\nEach is a button on the ribbon, and `windcore run COMMAND IN -o OUT` without Excel."
    rows = [
        (
            f"`{command.name}`",
            " > ".join(filter(None, (command.menu, command.label))),
            " ".join(
                [command.help, *(f"`--set {name}=`: {text}" for name, text in command.settings.items())]
            ),
        )
        for command in all_commands().values()
    ]
    yield _table(("Command", "Button", "What it does"), rows)


def _argument_row(argument: Argument) -> tuple[str, str, str]:
    meaning = argument.kind.help
    if isinstance(argument.kind, Choice) and not all(choice in meaning for choice in argument.kind.choices):
        meaning += f" One of: {', '.join(argument.kind.choices)}."
    default = "required" if argument.required else "" if argument.default is None else _default(argument)
    return f"`{argument.name}`", default, meaning


def _default(argument: Argument) -> str:
    value = argument.default
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, float):
        return f"{value:.6g}"
    return (
        ", ".join(f"{each:g}" if isinstance(each, float) else str(each) for each in value)
        if isinstance(value, tuple)
        else str(value)
    )


def _table(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [list(headers), *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    lines.insert(1, ["---"] * len(lines[0]))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
