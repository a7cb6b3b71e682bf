"""The deal template: its bank model against the engine, its shared copy, and the job from a real record."""

import re
import shutil
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.formula.translate import Translator
from scipy.stats import norm

from tests.support.libreoffice import printed, recalculated
from tests.support.templates import fill, filled, priced, said, value, values
from windcore.finance import finance_report, project_from_tables
from workbooks import BUILT
from xl_addin.cli import main
from xl_addin.headless import FileWorkbook, share

DEAL = BUILT / "deal.xlsx"
ROWS = {
    "output": "Production", "sales": "Sales", "premium": "Hedge premium", "settlement": "Hedge settlement",
    "costs": "Operating costs", "drawn": "Senior drawn", "debt": "Debt", "service": "Debt service",
    "tax_paid": "Tax paid", "cfads": "CFADS", "dscr": "DSCR", "reserve": "Debt reserve", "profit": "Profit",
    "locked": "Locked up", "fixed_assets": "Fixed assets", "equity_flow": "Equity flow",
}  # fmt: skip
FLEXES = {"in_power_price": 70.0, "in_p50": 26_000.0, "in_fixed_cost": 45.0, "in_rate": 0.07}


def random_inputs(seed):
    rng = np.random.default_rng(seed)
    ranges = {
        "power_price": (60, 130), "market_price": (40, 110), "capital_cost": (1_000, 1_900), "fixed_cost": (20, 50),
        "rate": (0.02, 0.1), "dscr": (1.05, 1.5), "gearing_cap": (0.4, 0.9), "losses": (0.05, 0.2),
        "tax_rate": (0.1, 0.35), "inflation": (0, 0.05), "contract_growth": (0, 0.02), "degradation": (0, 0.01),
        "contract_share": (0.3, 1), "winter_share": (0.4, 0.68), "lock_up_dscr": (1, 1.6), "strike": (90, 108),
        "hedged_share": (0.2, 1.2), "lease": (0, 0.08), "receivable_days": (0, 90), "payable_days": (0, 90),
    }  # fmt: skip
    counts = {
        "life": (20, 35), "tenor": (5, 20), "contract_years": (0, 20), "construction_months": (0, 36),
        "commissioning_month": (1, 12), "reserve_months": (0, 12), "tax_lag": (0, 6), "tax_years": (5, 30),
        "years": (1, 10), "p_years": (1, 10),
    }  # fmt: skip
    inputs = {name: rng.uniform(*ends) for name, ends in ranges.items()}
    inputs |= {name: float(rng.integers(low, high + 1)) for name, (low, high) in counts.items()}
    inputs["drawing"] = ("pro rata", "equity first")[seed % 2]
    inputs["contract"] = ("put", "swap", "collar")[seed % 3]
    return {f"in_{name}": given for name, given in inputs.items()}


def engine_report(read, report, held=()):
    """The engine's answer from the typed inputs, by a route that does not pass the sheet Arguments."""

    def typed(*names):
        return {name: read(f"in_{name}") for name in names}

    summer, is_collar = 1 - read("in_winter_share"), read("in_contract") == "collar"
    settings = {
        "periods": "half-years", "timing": "end", "losses": "carried forward", "inflation_first_year": 2,
        **typed("turbines", "life", "commissioning_year", "commissioning_month", "construction_months", "drawing"),
        **typed("degradation", "inflation", "p_years", "merchant_dscr", "p99_dscr", "gearing_cap", "lock_up_dscr"),
        **typed("reserve_months", "cash_rate", "overdraft_rate", "receivable_days", "payable_days"),
        **typed("other_variability"), "rating_kw": read("rating"), "yield_mwh": read("out_p50"),
        "measurement_error": read("lasting_error"), "wind_variability": read("wind_variability"),
        **{f"season_{month}": summer if 4 <= month <= 9 else 1 - summer for month in range(1, 13)},
        "p_level": 0.9, "target_dscr": read("in_dscr"), "operating_tax_rate": read("in_tax_rate"),
        "tax_lag_months": read("in_tax_lag"), "hedge": read("in_contract"), "hedge_strike": read("chosen_points"),
        "hedge_call_strike": read("call_points") if is_collar else None, "hedge_years": read("in_years"),
        "hedge_tick": read("p50_revenue") / 100, "hedge_index": read("expected_level"),
        "hedge_premium": 100 * read("out_billed") / read("p50_revenue"), **dict(held),
    }  # fmt: skip
    prices = [
        {"name": "Market", "kind": "merchant", "price": read("in_market_price") * read("captured_share"),
         "profile": "inflation"},
        {"name": "Contract", "kind": "fixed price", "price": read("in_power_price"), "share": read("in_contract_share"),
         "growth": read("in_contract_growth"), "term": read("in_contract_years")},
    ][: 1 + bool(read("in_contract_years"))]  # fmt: skip
    budget = read("in_turbines") * read("rating") * read("in_capital_cost") * (1 + read("in_contingency"))
    loan = {"kind": "sculpted", "years": read("in_tenor"), "payments_a_year": 2}
    costs = {
        "per kW": read("in_fixed_cost") + read("in_overheads"),
        "per MWh": read("in_variable_cost"),
        "share of sales": read("in_lease"),
    }
    project = project_from_tables(
        settings,
        prices,
        [{"amount": budget, "depreciation_class": 1}],
        [loan | typed("rate", "arrangement_fee", "commitment_fee")],
        [{"basis": basis, "value": cost} for basis, cost in costs.items()],
        [{"depreciation_class": 1, "model": "straight line", "rate": 1 / read("in_tax_years")}],
    )
    return finance_report(project, report)


def assert_equals_the_engine(book, held=()):
    def report(name):
        return engine_report(lambda name: value(book, name), name, held)

    periods, figures = report("periods"), dict(report("figures").to_numpy())
    for row, header in ROWS.items():
        ours = [cell or 0 for cell in book.read(f"row_{row}")[0][: len(periods)]]
        assert ours == pytest.approx([cell or 0 for cell in periods[header]], rel=1e-6, abs=1e-6), row
    ours = values(
        book, "out_debt", "out_equity_irr", "out_project_irr", "out_minimum_dscr", "loan_life_cover"
    )
    theirs = [figures[name] for name in ("Debt", "Equity IRR", "Project IRR", "Minimum DSCR", "LLCR")]
    assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-7)
    assert value(book, "check_master").startswith("OK"), said(book)


def loan_of(book):
    repayments = {f"repayment_{n}": paid or 0 for n, (paid,) in enumerate(book.read("repayments"), start=1)}
    return repayments | {"debt_share": value(book, "debt_share")}


def saved(book, path):
    book.save_copy(path)
    return path


@pytest.mark.parametrize(
    "seed", [1, 2, *(pytest.param(n, marks=pytest.mark.exhaustive) for n in range(3, 12))]
)
def test_the_bank_model_equals_the_engine_in_every_period(seed):
    assert_equals_the_engine(priced(DEAL, **random_inputs(seed)))


@pytest.mark.libreoffice
@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", [0, 21, 22, 23])
def test_in_libreoffice_it_equals_the_engine_as_priced_and_when_flexed_with_the_debt_held(seed, tmp_path):
    copy = tmp_path / "copy.xlsx"
    share(saved(filled(DEAL, **random_inputs(seed)), tmp_path / "deal.xlsx"), copy)
    edits = [saved(filled(copy, **FLEXES), tmp_path / "flexed.xlsx")]
    edits.append(saved(filled(copy, in_hub_height=90.0), tmp_path / "changed.xlsx"))
    base, flexed, changed = map(FileWorkbook, recalculated([copy, *edits], tmp_path / "out"))
    assert_equals_the_engine(base)
    assert_equals_the_engine(flexed, loan_of(base))
    assert values(flexed, "out_debt", "out_billed") == values(base, "out_debt", "out_billed")
    assert all(value(flexed, name) != value(base, name) for name in ("out_minimum_dscr", "out_equity_irr"))
    notices = [(value(book, "share_notice") or "")[:7] for book in (base, flexed, changed)]
    assert notices == ["", "FLEXED ", "CHANGED"]


def test_a_consultants_p50_replaces_the_model_and_the_put_has_one_bill():
    book = priced(DEAL, in_p50=40_000.0, in_p50_error=0.06, in_other_variability=0.0, in_method="normal")
    p50, p90, premium, billed, wind = values(
        book, "out_p50", "out_p90", "out_premium", "out_billed", "wind_variability"
    )
    assert (p50, p90) == pytest.approx((40_000, 40_000 * (1 - norm.ppf(0.9) * np.hypot(0.06, wind))))
    assert billed == pytest.approx(premium / 100 * 40_000 * value(book, "in_power_price") * 1.09 / 0.75)
    for row in ("row_premium", "row_engine_hedge_premium"):
        assert sum(book.read(row)[0]) == pytest.approx(5 * billed)


@pytest.mark.parametrize(
    ("inputs", "sentence", "results"),
    [
        (
            {"in_hedged_share": 0.0, "in_gearing_cap": 0.0},
            "carries no debt",
            {"out_billed": 0, "out_debt": 0, "out_minimum_dscr": "n/a"},
        ),
        pytest.param(
            {"in_power_price": 16.0, "in_market_price": 16.0},
            "do not get their equity back",
            {"out_equity_irr": "n/a"},
            marks=pytest.mark.exhaustive,
        ),
    ],
)
def test_a_deal_with_no_hedge_debt_or_return_says_so_and_has_no_cell_in_error(inputs, sentence, results):
    book = priced(DEAL, **inputs)
    assert values(book, *results, "check_master") == [*results.values(), "OK, with alerts"]
    assert sentence in said(book)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("days", "reason"),
    [(200, "no year has 90% coverage"), (800, "Whole years in the record: 2. A deal needs 4")],
)
def test_a_record_too_short_gives_its_reason_first_and_no_figure(days, reason):
    book = filled(DEAL, data_record=FileWorkbook(DEAL).read("data_record")[:days])
    book.recalculate()
    assert reason in value(book, "check_list")
    assert said(book).count(reason) == 1
    assert "has no price" not in said(book)
    assert not any(
        isinstance(figure, float) for figure in values(book, "out_p50", "out_debt", "out_equity_irr")
    )


@pytest.mark.parametrize(
    "basis", ["lower of the two", pytest.param("expected level", marks=pytest.mark.exhaustive)]
)
def test_a_record_that_steps_up_raises_the_p50_only_when_asked(basis):
    header, *days = FileWorkbook(DEAL).read("data_record")
    stepped = [[day, speed * (1.2 if n > 5_000 else 1)] for n, (day, speed, _) in enumerate(days)]
    asked = {"in_yield_basis": basis} if basis == "expected level" else {}
    book = priced(DEAL, data_record=[header[:2], *stepped], **asked)
    p50, mean, level, losses = values(book, "out_p50", "p50_output", "coming_level", "in_losses")
    assert level > 110
    assert p50 == pytest.approx(mean * (1 - losses) * (level / 100 if asked else 1))
    assert f"expected at {level:.1f} points" in said(book)


@pytest.mark.exhaustive
def test_gaps_and_a_service_of_next_to_nothing_give_alerts_and_fail_no_check():
    days = FileWorkbook(DEAL).read("data_record")
    gappy = days[:1500] + days[2000:4000] + [day for n, day in enumerate(days[4000:]) if n % 30]
    terms = {"contract_years": 0, "construction_months": 0, "tenor": 30, "life": 35, "rate": 0, "tax_rate": 1}
    inputs = {f"in_{name}": float(given) for name, given in terms.items()}
    book = priced(DEAL, data_record=gappy, in_gearing_cap=0.95, **inputs)
    assert value(book, "check_master") == "OK, with alerts"
    assert "Years left out for their gaps: 2" in said(book)


def test_a_formula_typed_over_fails_the_master_check():
    book = filled(DEAL, row_lease=[[0.0] * 77])
    book.recalculate()
    assert value(book, "check_master") == "FAILED"
    assert "The bank model and the engine differ" in said(book)


def test_each_row_of_the_bank_model_has_one_formula_and_the_first_sheet_is_short():
    book = openpyxl.load_workbook(DEAL, read_only=True)
    rows = [
        [cell for cell in row[5:] if cell.value is not None]
        for name in ("Timing", "Operations", "Funding", "Waterfall", "Statements")
        for row in book[name].iter_rows(min_row=6)
    ]
    assert sum(map(bool, rows)) > 100
    for first, *others in filter(None, rows):
        moved = Translator(first.value, first.coordinate)
        assert [cell.value for cell in others] == [
            moved.translate_formula(cell.coordinate) for cell in others
        ]
    homes = [
        defined.attr_text.partition("!")[0]
        for name, defined in book.defined_names.items()
        if name[:3] == "in_"
    ]
    assert 20 <= homes.count("Inputs") <= 30
    book.close()


@pytest.fixture(scope="module")
def belmullet(shared_data, tmp_path_factory):
    """The record, and the bank's copy that the walk-through's own four commands make of it."""
    folder, record = tmp_path_factory.mktemp("belmullet"), shared_data / "test-only/ie_wind_daily.csv.gz"
    paths = {record.name: record} | {name: folder / name for name in ("farm.xlsx", "for_the_bank.xlsx")}
    page = (BUILT.parents[1] / "docs/walkthrough.md").read_text(encoding="utf-8")
    commands = [line.split() for line in re.findall("^windcore (.*)", page, re.MULTILINE)]
    assert [command[0] for command in commands] == ["new", "import", "price", "share"]
    for command in commands:
        assert main([str(paths.get(word, word)) for word in command]) == 0
    return record, paths["for_the_bank.xlsx"]


@pytest.mark.slow
def test_the_belmullet_job_in_four_commands_and_the_banks_flex(belmullet, tmp_path):
    record, bank = belmullet
    book = FileWorkbook(bank)
    assert_equals_the_engine(book)

    # The last twenty years' mean speed, raised by the 1/7 law, through Rayleigh winds and a plain cubic curve.
    mean = pd.read_csv(record, index_col=0)["belmullet"]["2005":"2025"].mean() * 10 ** (1 / 7)
    speeds = np.arange(3.05, 25, 0.1)
    chances = np.pi * speeds / (2 * mean**2) * np.exp(-np.pi * (speeds / mean) ** 2 / 4) * 0.1
    kw = np.minimum(0.43 * 1.225 / 2 * np.pi * 117**2 / 4 * speeds**3 / 1000, 3600)
    p50, p90, premium, gearing = values(book, "out_p50", "out_p90", "out_premium", "gearing")
    assert p50 == pytest.approx(12 * 8.766 * 0.86 * chances @ kw, rel=0.06)
    assert 0.75 < p90 / p50 < 0.85
    assert 3 < premium < 6
    assert 0.7 < gearing < 0.8001
    assert value(book, "in_site") == "Belmullet"
    assert all(words in said(book) for words in ("is generic", "screening estimate", "placeholder figures"))
    with zipfile.ZipFile(bank) as parts:
        for name in parts.namelist():
            assert not re.search(b"Haute|ERA5|ENGIE|Copernicus|OpenOA", parts.read(name)), name

    if not shutil.which("soffice"):
        return
    rng = np.random.default_rng(0)  # The lender's flex, in LibreOffice.
    flexes = {name: given * rng.uniform(0.9, 1.1) for name, given in (FLEXES | {"in_p50": 140_000}).items()}
    loan, (debt, dscr, irr) = loan_of(book), values(book, "out_debt", "out_minimum_dscr", "out_equity_irr")
    fill(book, **flexes)
    (flexed,) = map(FileWorkbook, recalculated([saved(book, tmp_path / "flexed.xlsx")], tmp_path / "out"))
    assert_equals_the_engine(flexed, loan)
    assert value(flexed, "out_debt") == pytest.approx(debt, rel=1e-12)
    assert value(flexed, "out_minimum_dscr") < dscr
    assert value(flexed, "out_equity_irr") < irr
    assert value(flexed, "share_notice").startswith("FLEXED")


@pytest.mark.exhaustive
@pytest.mark.libreoffice
def test_the_banks_copy_prints_a_credit_paper_and_at_most_30_pages(belmullet, tmp_path):
    _, bank = belmullet
    ((paper, *others),) = printed([bank], tmp_path / "printed")
    assert len(others) < 30
    p50 = value(FileWorkbook(bank), "out_p50")
    assert all(words in paper for words in ("Belmullet", "1957 to 2024", f"{p50:,.0f}", "screening estimate"))
