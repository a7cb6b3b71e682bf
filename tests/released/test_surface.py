"""All that release 1 offered is still on offer: `1/surface.txt` lists it, and `1/imports.txt` is from its manual."""

import inspect
import pkgutil
from pathlib import Path

import pytest
import typer

from xl_addin.cli import main
from xl_addin.cli.app import app
from xl_addin.commands import all_commands
from xl_addin.functions import all_functions

RELEASE = Path(__file__).parent / "1"


def lines(name):
    return (RELEASE / name).read_text(encoding="utf-8").splitlines()


def spelled(place, argument):
    """The list writes `...` for a required argument, and for a default that is no plain value."""
    return f"{place} {argument.name}=...", f"{place} {argument.name}={argument.default!r}"


def formula(name):
    function = all_functions()[name]
    for at, each in enumerate(function.parameters):
        yield from spelled(at, each)
    yield from (f"option {option.name}" for option in function.options)


def python(name):
    owner, _, member = name.rpartition(".")
    found = pkgutil.resolve_name(owner)
    if member in getattr(found, "__dataclass_fields__", ()) or not callable(found := getattr(found, member)):
        return
    try:
        parameters = inspect.signature(found).parameters.values()
    except ValueError:  # An exception with Python's own constructor.
        return
    for at, each in enumerate(parameters):
        if each.kind is not each.KEYWORD_ONLY:
            yield from spelled(at, each)
        yield from spelled("keyword", each)


def command(name):
    for parameter in typer.main.get_command(app).commands[name].params:
        yield from parameter.opts


def ribbon(name):
    return all_commands()[name].settings


@pytest.mark.parametrize("offers", [formula, python, command, ribbon])
def test_every_line_of_the_surface_is_on_offer(offers):
    assert main(["--version"]) == 0  # Which loads the commands.
    promised = {}
    for line in lines("surface.txt"):
        kind, name, *detail = line.split(" ", 2)
        if kind == offers.__name__:
            promised.setdefault(name, set()).update(detail)
    assert promised
    lost = {name: details - set(offers(name)) for name, details in promised.items()}
    assert {name: details for name, details in lost.items() if details} == {}


def test_every_import_of_the_manual_works():
    names = {}
    exec("\n".join(lines("imports.txt")), names)
    assert {"hotelling_path", "german_market", "make_live"} <= set(names)
