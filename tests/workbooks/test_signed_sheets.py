"""The whole job after signing: the hedge's term sheet and statement, and the portfolio's book."""

import numpy as np
import pandas as pd
import pytest

from tests.support.templates import build, fill, priced, said, value, values
from windcore import hedging, wind
from windcore.errors import InputError
from windcore.samples import la_haute_borne_daily
from xl_addin.cli import main
from xl_addin.cli.running import TerminalHost
from xl_addin.commands import run_command
from xl_addin.commands.command import Request
from xl_addin.functions.signed.book import book_value
from xl_addin.spreadsheet.cell_values import to_serials

SPEEDS = la_haute_borne_daily().round(3)[:"2019"] * 1.05


def record(speeds):
    rows = zip(to_serials(speeds.index).tolist(), speeds.tolist(), strict=True)
    return [["Date", "Speed", "Spread"], *([*row, None] for row in rows)]


def run(command, book, **settings):
    return run_command(command, Request(TerminalHost(lambda *_: None, settings=settings), book))


@pytest.mark.slow
def test_nothing_moves_a_signed_deal_and_its_years_settle_on_the_signed_base(tmp_path_factory):
    terms = {"in_strike_basis": "expected", "in_years": 5, "in_cap": 6, "in_curve": "Own curve"}
    book = priced(build("hedge", tmp_path_factory), data_record=record(SPEEDS["2001":"2014"]), **terms)
    strike, expected, premium, tick = values(
        book, "chosen_points", "expected_payout", "term_premium", "term_tick"
    )
    assert value(book, "open_value") == pytest.approx(5 * tick * (expected - premium), abs=5e-4 * tick)
    run("sign", book)

    curve = [["Speed", "kW"], [3, 0], [10, 1500], [25, 1500]]
    fill(
        book,
        data_record=record(SPEEDS),
        in_hub_height=120,
        in_strike=90,
        in_own_curve=curve,
        in_settle_year=2017,
    )
    assert book.recalculate() == []
    assert value(book, "check_master") != "FAILED"
    assert value(book, "term_strike") == round(strike, 4)
    output = wind.production_index(SPEEDS.index, SPEEDS, "V80", 80, 100, 0.143, within_day=True).index
    index = 100 * output.loc[2015:] / output.loc[2001:2014].mean()
    nets = tick * (np.clip(round(strike, 4) - index, 0, 6) - premium)
    found = values(book, "settle_index", "settle_net", "settled_net", "open_value")
    assert found == pytest.approx([index[2017], nets[2017], nets.sum(), 0], rel=1e-5)
    with pytest.raises(InputError, match="replace=yes"):
        run("sign", book)

    fill(book, data_record=record(SPEEDS * 0.97))
    book.recalculate()
    assert value(book, "check_master") == "FAILED"
    assert "not the record that was signed on" in said(book)
    fill(book, in_losses=5)
    with pytest.raises(InputError, match="nothing was signed"):
        run("sign", book, replace="yes")
    assert round(strike, 4) in [cell for (cell,) in book.read("signed_terms")]


@pytest.mark.slow
def test_a_longer_import_leaves_the_book_as_it_was(tmp_path_factory, tmp_path):
    path = build("portfolio", tmp_path_factory)
    farms = pd.DataFrame({"hill": SPEEDS, "vale": SPEEDS.shift(40).bfill()}).rename_axis("date")
    header = priced(path).read("in_contracts")[0]
    rows = [
        ["A", "hill", "sold", "put", 99, None, 10, 2014, 4, 1000, 2, 2002, 2013],
        ["B", "vale", "bought", "collar", 97, 103, None, 2016, 2, 500, 0.5, 2003, 2014],
    ]
    found = []
    for name, part in (("short", farms["2002":"2016-06-10"]), ("long", farms)):
        part.to_csv(tmp_path / f"{name}.csv")
        flags = [
            "--column",
            "hill",
            "--column",
            "vale",
            "--unit",
            "m/s",
            "--height",
            "100",
            "--turbine",
            "V80",
            "--hub-height",
            "80",
        ]
        files = [str(tmp_path / f"{name}.csv"), "--into", str(path), "-o", str(tmp_path / f"{name}.xlsx")]
        flags += ["--revenue", "1e6", "--revenue", "2e6"]
        assert main(["import", *files, *flags, "--turbine", "V80", "--hub-height", "80"]) == 0
        assert value(priced(tmp_path / f"{name}.xlsx"), "out_book_settled") is None
        date = None if name == "short" else 42521.0
        book = priced(
            tmp_path / f"{name}.xlsx",
            in_contracts=[header, *rows],
            in_valuation_date=date,
            in_book_method="normal",
        )
        assert value(book, "check_master") != "FAILED"
        found.append(values(book, "book_date", "out_book_settled", "out_book_accrued"))
    output = wind.production_index(SPEEDS.index, SPEEDS, "V80", 80, 100, within_day=True).index
    index = 100 * output.loc[2014:2015] / output.loc[2002:2013].mean()
    for date, settled, _ in found:
        assert (date, settled) == pytest.approx((42521, 1000 * (2 - np.clip(99 - index, 0, 10)).sum()))


def test_a_formula_names_the_row_of_the_range():
    header = ["Contract", "Strike", "Call strike", "First year", "Years"]
    rows = [header, ["put", 95.0, None, 2020.0, 2.0], [None] * 5, ["collar", 105.0, 95.0, 2020.0, 2.0]]
    index = [["Year", "Index"], *([2010.0 + n, 95.0 + n * 7 % 11] for n in range(10))]
    with pytest.raises(InputError, match=r"contracts, row 4.*put strike"):
        book_value(rows, index, [[43831.0]])


@pytest.mark.slow
def test_the_user_dates_the_term_and_corrects_a_break_in_the_unfinished_year(tmp_path_factory):
    book = priced(build("hedge", tmp_path_factory), data_record=record(SPEEDS[:"2015-08-20"]))
    whole = wind.production_index(SPEEDS.index, SPEEDS, "V80", 80, 100, 0.143, within_day=True).index
    for start in (2012, 2015, 2018):
        fill(book, in_start_year=start)
        assert book.recalculate() == []
        past = whole.loc[: min(start - 1, 2014)].reindex(range(1999, start))
        premium = hedging.put_premium(100 * past / past.mean(), 100, None, "drift", 3, 0.65)
        assert values(book, "term_first_year", "premium") == pytest.approx([start, premium])
        assert value(book, "check_master") != "FAILED"
        assert ("into the contract's term" in said(book)) == (start < 2016)
        assert "left out for their gaps" not in said(book)

    fill(
        book,
        in_start_year=None,
        in_break_date=to_serials(pd.DatetimeIndex(["2015-03-01"]))[0].item(),
        in_break_size=-0.1,
    )
    run("sign", book)
    fill(book, data_record=record(SPEEDS), in_settle_year=2016)
    assert book.recalculate() == []
    assert value(book, "settle_index") == pytest.approx(100 * whole[2016] / (0.9 * whole.loc[:2014].mean()))


@pytest.mark.slow
def test_a_record_too_short_to_price_says_so_and_blames_nothing_else(tmp_path_factory):
    book = priced(build("hedge", tmp_path_factory))
    fill(book, data_record=record(SPEEDS["2012":"2014"]))
    book.recalculate()
    assert "must be at least 4, not 3" in said(book)
    assert "typed over" not in said(book)
    assert "Year to settle" not in said(book)


@pytest.mark.slow
def test_a_closed_site_with_no_open_contract_does_not_hold_the_book_back(tmp_path_factory):
    book = priced(build("portfolio", tmp_path_factory))
    date, settled = values(book, "book_date", "out_book_settled")
    months, years = ([list(row) for row in book.read(name)] for name in ("data_months", "data_indexes"))
    closed = months[0].index("Mast NW")  # Its one contract ended with 2015.
    for row in months[1:]:
        if row[0] and row[0] >= to_serials(pd.DatetimeIndex(["2016-01-01"]))[0]:
            row[closed] = None
    for row in years[1:]:
        if row[0]:  # So that no year is shared.
            row[years[0].index("Mast NW" if row[0] > 2006 else "Mast NE")] = None
    fill(book, data_months=months)
    book.recalculate()
    assert values(book, "book_date", "out_book_settled") == pytest.approx([date, settled])
    fill(book, in_valuation_date=to_serials(pd.DatetimeIndex(["2015-12-31"]))[0].item(), data_indexes=years)
    book.recalculate()
    assert "had not ended by 2015-12-31: 3." in said(book)
    assert "The record of Mast NW ends in 2006" in said(book)
