"""The rules that hold across the project: imports, released names, and the manual."""

import functools
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

from xl_addin.commands.reference import GENERATED, anchor, signature
from xl_addin.functions import all_functions
from xl_addin.reference import generated_pages

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

FIXED_SIGNATURES = """\
WIND_INDEX(dates, speeds, [curve="V80"], [hub_height], [measured_height], [shear], [options])
PUT_PREMIUM(index, [strike=100], [cap], [method="normal"], [years=3], [confidence], [options])
SWAP_LOADING(index, [strike=100], [cap], [method="normal"], [years=3], [confidence=0.65], [options])
COLLAR_LOADING(index, [put_strike=99.5], [call_strike=100.5], [cap], [method="normal"], [years=3], \
[confidence=0.65], [options])
PORTFOLIO_LOADING(indexes, weights, [contract="collar"], [method="normal"], [years=3], [confidence=0.65], [options])
PROJECT_IRR(cash_flows, [dates], [options])
HOTELLING_PATH(inflows, choke_price, slope, rate, [capacity], [turbine_limit], [options])
DAILY_MODEL(dates, values, [options])
DAILY_PUT(model, first_day, last_day, [strike="expected"], [curve="V80"], [tick=1], [rate=0], [options])
FARM_NPV(output_mwh, prices, capex, opex, [rate=0.05], [scheme="none"], [options])"""


def test_nothing_of_xlwings_paid_part_is_used():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "xl_addin").rglob("*.py")]
    assert any("import xlwings" in text for text in sources)
    assert not any(re.search(r"xlwings(\.| import )(pro|server)\b", text) for text in sources)


def test_the_heavy_packages_wait_for_their_first_use():
    code = "import sys, xl_addin.excel.udfs; print(*sys.modules)"
    loaded = set(
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        ).stdout.split()
    )
    assert "windcore.hydro" in loaded
    heavy = {
        "statsmodels",
        "scipy.stats",
        "scipy.optimize",
        "scipy.special",
        "holidays",
        "xarray",
        "dask",
        "formualizer",
    }
    assert not {*heavy, "windcore.readers.files"} & loaded


@pytest.mark.parametrize(
    "stub", sorted(ROOT.glob("windcore/**/__init__.pyi")), ids=lambda stub: stub.parent.name
)
def test_every_public_name_loads_and_none_is_hidden_by_a_module(stub):
    package = importlib.import_module(".".join(stub.parent.relative_to(ROOT).parts))
    assert all(getattr(package, name) is not None for name in package.__all__)
    assert not set(package.__all__) & {path.stem for path in stub.parent.iterdir()}


@pytest.mark.parametrize("fixed", FIXED_SIGNATURES.splitlines(), ids=lambda fixed: fixed.partition("(")[0])
def test_a_fixed_signature_stands(fixed):
    assert signature(all_functions()[fixed.partition("(")[0]]) == fixed


def test_the_generated_pages_are_current():
    texts = {page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8") for page in PAGES}
    stored = {path.removeprefix("docs/"): text for path, text in texts.items() if text.startswith(GENERATED)}
    fresh = generated_pages()
    stale = [path for path in stored | fresh if stored.get(path) != fresh.get(path)]
    assert stale == [], "run: python -m xl_addin.reference"


@functools.cache
def anchors(page):
    return {"", *map(anchor, re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M))}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        assert not heading or heading in anchors(path.resolve()), target


def python_examples():
    """Each page's Python blocks as one program. The architecture's are fragments of modules."""
    for page in PAGES:
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
        if blocks and page.name != "architecture.md":
            yield pytest.param("\n".join(blocks), id=page.name)


@pytest.mark.parametrize("program", list(python_examples()))
def test_a_pages_python_runs_and_prints_what_it_says(program, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(program, {})
    printed = capsys.readouterr().out.splitlines()
    assert [said for said in re.findall("# prints (.*)", program) if said not in printed] == []
