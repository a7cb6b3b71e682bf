"""`python -m xl_addin.reference` renews the manual's generated pages: the functions, and the Python API."""

from __future__ import annotations

import importlib
import inspect
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xl_addin.commands.reference import FRONT_PAGE, GENERATED, anchor, page_markdown, reference_pages, table

_ACTUARIAL = "a French actuarial paper with no named author"
PACKAGES = {
    "windcore.readers": ("Reading providers' files and power curves", "importing.md", ""),
    "windcore.wind": (
        "The production index, and calibration to a site",
        "methods/production-index.md",
        _ACTUARIAL,
    ),
    "windcore.hedging": ("Contracts on a yearly index, and their prices", "methods/contracts.md", _ACTUARIAL),
    "windcore.hedging.portfolio": ("One contract on several farms", "methods/portfolios.md", _ACTUARIAL),
    "windcore.signed": ("Settling and valuing contracts after they are signed", "methods/signed.md", ""),
    "windcore.weather": (
        "The daily weather model, and options on it",
        "methods/daily-model.md",
        "Aydin (2019)",
    ),
    "windcore.market": ("A farm in the power market", "methods/market.md", "Tankov (2021)"),
    "windcore.finance": ("Accounts, debt and returns", "methods/finance.md", "EMD International (2013)"),
    "windcore.bankability": ("What a hedge does for the loan", "methods/hedge-and-bank.md", _ACTUARIAL),
    "windcore.hydro": ("Running and sizing a reservoir", "methods/hydro.md", "Crampes and Moreaux (2018)"),
    "xl_addin.headless": ("Pricing, sharing and verifying a workbook without Excel", "sharing.md", ""),
}
"""Each package's job, its page in the manual, and the paper that it builds on."""

_INTRODUCTION = """\
The engine takes arrays, lists or pandas objects, and returns frozen dataclasses and frames. Import a name from its
package, as in `from windcore.wind import production_index`; `windcore.samples` holds data to try it on.

Rates, shares and probabilities are fractions. An index is in points, the long-term mean being 100, and a premium in
points a year. Bad input raises a `windcore.errors.WindcoreError` that names the argument. [Methods](methods/README.md)
gives the papers' titles, and the [glossary](glossary.md) the names that differ from the trade's."""


def public_names(package: str) -> dict[str, Any]:
    """A package's functions, then its classes."""
    module = importlib.import_module(package)
    found = {name: getattr(module, name) for name in sorted(module.__all__)}
    functions = {name: each for name, each in found.items() if inspect.isfunction(inspect.unwrap(each))}
    return functions | {name: each for name, each in found.items() if inspect.isclass(each)}


def read_docstring(documented: Any) -> tuple[str, list[tuple[list[str], str]]]:
    """Its prose, and the entries of its `Args:` block: the names that share each, and their meaning."""
    text = inspect.cleandoc(documented.__doc__ or "")
    block = re.search(r"^Args:\n((?:    .*\n?)+)", text, re.M)
    if not block:
        return text, []
    entries = (" ".join(entry.split()).partition(": ") for entry in re.split(r"\n(?=    \S)", block[1]))
    arguments = [([name.strip("*") for name in names.split(", ")], meaning) for names, _, meaning in entries]
    return text.replace(block[0], "").strip(), arguments


def python_pages() -> dict[str, str]:
    """The API's front page and a page for each package, by their paths under docs/."""
    pages = {"python.md": ["# The Python API", _INTRODUCTION]}
    for package, (job, manual, paper) in PACKAGES.items():
        path, members = f"python/{package.rpartition('.')[2]}.md", public_names(package)
        links = ", ".join(f"[`{name}`]({path}#{anchor(name)})" for name in members)
        pages["python.md"] += [f"## [`{package}`]({path})", f"{job}.", links]
        source = f" Where a function names no other source, it builds on {paper}." if paper else ""
        see = f"See [the manual](../{manual}) for the method, and [the front page](../python.md) for common units."
        pages[path] = [f"# `{package}`", f"{job}.{source} {see}"]
        for name, member in members.items():
            pages[path] += [f"## `{name}`", *filter(None, _entry(name, member))]
    return {path: page_markdown(parts) for path, parts in pages.items()}


def generated_pages() -> dict[str, str]:
    return reference_pages() | python_pages()


def write_pages(docs: Path) -> None:
    """Write in place, so that a shell which has redirected the output to one of them still holds that file."""
    pages = {docs / path: text for path, text in generated_pages().items()}
    for old in {*docs.rglob("*.md")} - {*pages}:
        if old.read_text(encoding="utf-8").startswith(GENERATED):
            old.unlink()
    for path, text in pages.items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode("utf-8"))


def _entry(name: str, member: Any) -> Iterator[str]:
    prose, arguments = read_docstring(member)
    if not (inspect.isclass(member) and issubclass(member, Exception)):
        yield f"`{_call(name, member)}`"
    yield (
        "" if prose.startswith(f"{name}(") else prose
    )  # A dataclass with no docstring repeats its signature.
    if arguments:
        rows = [(", ".join(f"`{each}`" for each in names), meaning) for names, meaning in arguments]
        yield table(("Parameter", "Meaning and unit"), rows)
    if inspect.isclass(member):
        yield "\n".join(_attributes(member))


def _attributes(owner: type) -> Iterator[str]:
    """A line for each of a class's own documented methods and properties."""
    for name in vars(owner):
        member = getattr(owner, name, None)
        method = inspect.isfunction(member) or inspect.ismethod(member)
        if (
            name[0] != "_"
            and (method or hasattr(member, "fget") or hasattr(member, "attrname"))
            and member.__doc__
        ):
            summary = " ".join(member.__doc__.partition("\n\n")[0].split())
            yield f"- `{_call(name, member) if method else name}`: {summary}"


def _call(name: str, member: Any) -> str:
    """The signature without annotations. A default that is no plain value reads `...`."""

    def plain(parameter: inspect.Parameter) -> str:
        bare = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        if parameter.default is parameter.empty:
            return bare
        if isinstance(parameter.default, float):
            return f"{bare}={parameter.default:.6g}"
        shown = repr(parameter.default)
        simple = isinstance(parameter.default, int | str | tuple | None) and len(shown) < 50
        return f"{bare}={shown if simple else '...'}"

    signature = inspect.signature(member)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    shown = [plain(each) for each in parameters]
    kinds = [each.kind for each in parameters]
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        shown.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    returned = signature.return_annotation
    result = f" -> {returned}" if isinstance(returned, str) and not inspect.isclass(member) else ""
    return f"{name}({', '.join(shown)}){result}"


if __name__ == "__main__":
    if (checkout := Path(__file__).parents[1] / "docs").joinpath("methods").is_dir():
        write_pages(checkout)
    if not sys.stdout.isatty():  # So `python -m xl_addin.reference > docs/functions.md` leaves the same page.
        sys.stdout.buffer.write(reference_pages()[FRONT_PAGE].encode("utf-8"))
