"""The guide names what exists and shows everywhere, and the Python API documents every parameter."""

import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from xl_addin.cli import main
from xl_addin.commands.guide import FIRST_CHOICES, NEIGHBOURS
from xl_addin.commands.reference import GENERATED, reference_html
from xl_addin.functions import all_functions, all_samples
from xl_addin.reference import PACKAGES, generated_pages, public_names, read_docstring, write_pages

ROOT = Path(__file__).parents[2]
ADVICE = [*FIRST_CHOICES.items(), *(choice for job in NEIGHBOURS.values() for choice in job.items())]


def test_the_guide_opens_with_twenty_functions_and_chooses_only_declared_ones():
    assert len(FIRST_CHOICES) == 20
    assert {name for name, _ in ADVICE} <= set(all_functions())


def test_a_function_that_the_guide_the_help_or_the_manual_names_is_declared():
    pages = [page for path, page in generated_pages().items() if path.startswith("functions")]
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("docs/methods/*.md")]:
        if path.name not in ("architecture.md", "python.md"):  # These name examples and constants.
            pages.append(path.read_text(encoding="utf-8"))
    named = set(re.findall(r"(?<![\w$])[A-Z]{3,}(?:_[A-Z]+)+\b", "\n".join(pages)))
    assert "DAILY_PUT" in named
    assert named - set(all_functions()) == set()


def test_every_sample_is_named_as_the_front_page_says():
    assert [each.name for each in all_samples() if not each.name.startswith(("sample_", "farm_"))] == []


def test_the_page_the_ribbon_and_the_command_line_give_the_same_guidance(capsys):
    assert main(["functions"]) == 0
    page = re.sub(r"\[(\w+)\]\([^)]*\)", r"\1", generated_pages()["functions.md"])
    for shown in (page, re.sub("<[^>]*>", "", reference_html()), capsys.readouterr().out):
        assert [text for _, text in ADVICE if text not in shown] == []


def test_one_function_comes_with_its_neighbours(capsys):
    assert main(["functions", "daily_put"]) == 0
    assert re.search(r"^  WEATHER_OPTION +Any contract", capsys.readouterr().out, re.M)


def test_every_link_of_the_ribbons_help_stays_in_its_one_file():
    page = reference_html()
    headings = re.findall(r'<h\d id="([^"]+)"', page)
    assert len(headings) == len(set(headings))
    assert set(re.findall('href="([^"]*)"', page)) <= {f"#{heading}" for heading in headings}


def test_every_package_of_the_engine_has_a_page():
    stubs = ROOT.glob("windcore/**/__init__.pyi")
    assert {".".join(stub.parent.relative_to(ROOT).parts) for stub in stubs} <= set(PACKAGES)


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_function_documents_every_parameter(package):
    gaps = {}
    for name, member in public_names(package).items():
        prose, arguments = read_docstring(member)
        if not prose or prose.startswith(f"{name}("):
            gaps[name] = "no docstring"
        elif not inspect.isclass(member):
            documented = {each for names, meaning in arguments if meaning for each in names}
            gaps[name] = set(inspect.signature(member).parameters) - documented
    assert {name: gap for name, gap in gaps.items() if gap} == {}


def test_renewing_drops_a_stale_generated_page_and_no_other(tmp_path):
    (tmp_path / "gone.md").write_text(GENERATED, encoding="utf-8")
    (tmp_path / "mine.md").write_text("# Mine", encoding="utf-8")
    write_pages(tmp_path)
    left = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.md")}
    assert left == {"mine.md", *generated_pages()}


def test_release_1s_command_with_its_redirection_leaves_every_page_right(tmp_path):
    (docs := tmp_path / "docs").joinpath("methods").mkdir(parents=True)
    (tmp_path / "xl_addin").mkdir()
    script = shutil.copy(ROOT / "xl_addin/reference.py", tmp_path / "xl_addin")
    with (docs / "functions.md").open("wb") as output:
        subprocess.run([sys.executable, script], stdout=output, check=True)
    assert {
        path: (docs / path).read_text(encoding="utf-8") for path in generated_pages()
    } == generated_pages()
