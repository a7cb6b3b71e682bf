"""Every template, from `windcore demo` to a shared copy that LibreOffice recalculates."""

import contextlib
import io
import re
import shutil
import zipfile

import pytest

from tests.support.libreoffice import agree, differences, printed, recalculated, stored_values
from tests.support.openxml import assert_valid_package
from workbooks import BUILT, FORMAT_VERSION, TEMPLATES
from xl_addin.cli import main
from xl_addin.commands.calibrate import all_studies
from xl_addin.headless import FileWorkbook, share, verify
from xl_addin.templates import function_names

pytestmark = pytest.mark.xdist_group("templates")
each_template = pytest.mark.parametrize("template", TEMPLATES)
REBUILD = "run: python -m xl_addin.templates"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The demo's folder, and what it printed."""
    folder = tmp_path_factory.mktemp("demo")
    with contextlib.redirect_stdout(io.StringIO()) as output:
        status = main(["demo", str(folder)])
    assert status == 0, output.getvalue()
    return folder, output.getvalue()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shared")
    for template in TEMPLATES:
        share(BUILT / f"{template}.xlsx", folder / f"{template}.xlsx")
    return {template: folder / f"{template}.xlsx" for template in TEMPLATES}


@pytest.fixture(scope="module")
def in_libreoffice(shared, tmp_path_factory):
    return dict(
        zip(shared, recalculated(shared.values(), tmp_path_factory.mktemp("libreoffice")), strict=True)
    )


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name).decode() for name in package.namelist()}


def test_the_demo_prints_the_deal_and_then_a_line_for_each_other_workbook(demo):
    first, deal, others = demo[1].split("\n\n")
    assert len(demo[1].splitlines()) <= 60
    assert "deal.xlsx" in first
    debt = FileWorkbook(demo[0] / "deal.xlsx").read("out_debt")[0][0]
    assert re.search(rf"Senior debt +{debt:,.0f} +EUR", deal)
    assert re.findall(r"(\w+)\.xlsx: .+: -?\d", others) == list(TEMPLATES)[1:]


def test_the_readme_quotes_the_demos_own_figures(demo):
    readme = (BUILT.parents[1] / "README.md").read_text(encoding="utf-8")
    figures = re.findall(r"\d[\d,.]+\d[x%]?", re.search(r"The demo's deal.*?\n- ", readme, re.S)[0])
    assert len(figures) == 5
    assert set(figures) <= set(demo[1].split())


def test_the_demo_replaces_its_own_files_but_not_someones_work(demo, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("xl_addin.cli.demo.TEMPLATES", {"hydro": "Hydro"})
    target = shutil.copy(demo[0] / "hydro.xlsx", tmp_path)
    assert main(["demo", str(tmp_path)]) == 0
    with zipfile.ZipFile(target, "a") as package:
        package.writestr("mine.xml", "<work/>")
    assert main(["demo", str(tmp_path)]) == 2
    assert "would be lost" in capsys.readouterr().err
    assert "mine.xml" in parts(target)


@each_template
def test_the_shipped_file_is_what_its_builder_makes(template, demo):
    shipped, fresh = BUILT / f"{template}.xlsx", demo[0] / f"{template}.xlsx"
    assert shipped.stat().st_size < 1_000_000
    # The last digits of a result differ from one processor to another, so values are compared apart.
    old, new = (
        {name: re.sub(r"<(c:)?v>[^<]*", "", xml) for name, xml in parts(path).items()}
        for path in (shipped, fresh)
    )
    assert [name for name in old | new if old.get(name) != new.get(name)] == [], REBUILD
    old, new = stored_values(shipped), stored_values(fresh)
    assert [cell for cell in old | new if not agree(old.get(cell), new.get(cell), 1e-3)] == [], REBUILD


@each_template
def test_a_template_keeps_the_house_rules(template):
    content = parts(BUILT / f"{template}.xlsx")
    names = dict(re.findall(r'<definedName name="([^"]+)"[^>]*>([^<]*)', content["xl/workbook.xml"]))
    values = stored_values(BUILT / f"{template}.xlsx")

    def named(name):
        sheet, _, address = names[name].rpartition("!")
        return values[sheet, address.replace("$", "")]

    assert re.search('<sheet name="([^"]+)"', content["xl/workbook.xml"])[1] == "Summary"
    assert (named("windcore_template"), named("windcore_format")) == (template, FORMAT_VERSION)
    assert named("check_master").startswith("OK")
    assert not re.search(r"\b(OFFSET|INDIRECT)\(", "".join(content.values()))
    assert not re.search("blue cells", "".join(content.values()), re.IGNORECASE)
    assert not [name for name in names if name.upper() in function_names() or name.startswith("chart_")]
    charts = [xml for name, xml in content.items() if name.startswith("xl/charts/chart")]
    assert charts
    for chart in charts:
        assert chart.count("<c:title>") >= 3
        assert all(
            "<c:pt " in series for series in re.findall("<c:(?:yV|v)al>(.*?)</c:(?:yV|v)al>", chart)[:1]
        )
    for study in (study for study in all_studies() if study.template == template):
        assert set(study.inputs) <= set(names)


@each_template
def test_a_template_and_its_shared_copy_are_valid_packages(template, shared):
    assert_valid_package(BUILT / f"{template}.xlsx", schemas=False)
    assert_valid_package(shared[template], schemas=False)


@pytest.mark.exhaustive
@each_template
def test_they_are_valid_against_the_schemas_in_every_cell(template, shared):
    assert_valid_package(BUILT / f"{template}.xlsx")
    assert_valid_package(shared[template])


@each_template
def test_a_shared_copy_verifies(template, shared):
    assert verify(shared[template]) == []


@pytest.mark.libreoffice
@each_template
def test_libreoffice_recalculates_a_shared_copy_to_the_same_numbers(template, shared, in_libreoffice):
    assert differences(shared[template], in_libreoffice[template])[:10] == []


@pytest.fixture(scope="module")
def pages(shared, tmp_path_factory):
    """Of each template, and of its shared copy."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    paths = [path for template in TEMPLATES for path in (BUILT / f"{template}.xlsx", shared[template])]
    texts = printed(paths, tmp_path_factory.mktemp("printed"))
    return dict(zip(TEMPLATES, zip(texts[::2], texts[1::2], strict=True), strict=True))


@pytest.mark.slow
@pytest.mark.libreoffice
@each_template
def test_it_prints_on_at_most_30_pages_with_none_empty_and_no_identifier_on_show(template, pages):
    live, copy = pages[template]
    assert max(len(live), len(copy)) <= 30
    bodies = [re.sub(r".*Page \d+ of \d+", "", page) for page in copy if not re.search("Audit +Page", page)]
    assert all(body.strip() for body in bodies)
    assert set(re.findall(r"\b[a-z]+_\w+|\b(?=\d*[a-f])[0-9a-f]{16}\b", "".join(bodies))) == set()


def test_new_run_share_and_verify_from_the_command_line(tmp_path, capsys):
    new, studied, copy = (str(tmp_path / name) for name in ("new.xlsx", "studied.xlsx", "copy.xlsx"))
    assert main(["new", "Hedge", "-o", new]) == 0
    assert main(["run", "calibrate", new, "-o", studied]) == 0
    assert (tmp_path / "new.xlsx").read_bytes() == (BUILT / "hedge.xlsx").read_bytes()
    assert main(["share", studied, "-o", copy]) == 0
    assert main(["verify", copy]) == 0
    assert "windcore_template" in FileWorkbook(tmp_path / "copy.xlsx").names()
    assert stored_values(copy)["Index study", "B3"] == "The inputs are as they were at this run."


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new", "hegde", "-o", "x.xlsx"], "Did you mean 'hedge'"),
        (["new", "hedge", "-o", "x.csv"], "an .xlsx workbook"),
        (["new", "hedge", "-o", "no/folder/x.xlsx"], "does not exist"),
        (["run", "calibrate", "absent.xlsx", "-o", "x.xlsx"], "absent.xlsx"),
        (["run", "calibrate", "-o", "x.xlsx"], "none is open"),
        (["run", "reprice", str(BUILT / "hedge.xlsx")], "pass -o"),
        (["run", "explain", "--set", "cel=A1"], "Did you mean 'cell'"),
        (["functions", "PUT_PREMUM"], "Did you mean 'PUT_PREMIUM'"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert list(tmp_path.iterdir()) == []


def test_help_writes_a_page_with_every_function(capsys):
    assert main(["run", "help"]) == 0
    with open(re.search(r"is at (.*)\.", capsys.readouterr().out)[1], encoding="utf-8") as page:  # noqa: PTH123
        assert '<h3 id="put_premium">PUT_PREMIUM</h3>' in page.read()
