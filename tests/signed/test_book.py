"""Signed contracts: the fixed base, settlement, the book and the delta."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from windcore import hedging, signed, wind
from windcore.errors import InputError, RowError
from windcore.hedging import call, collar, put, swap
from windcore.samples import la_haute_borne_daily
from windcore.samples.portfolio import portfolio_indexes, portfolio_months
from windcore.signed import Position
from windcore.signed.sites import forecast, read_site, seasons

MONTHS, YEARS = portfolio_months(), portfolio_indexes()
ERA5 = "Haute Borne ERA5"
KINDS = [put(97), put(99, 4), call(103, 6), swap(100), swap(98, 5), collar(96, 104, 8)]
each_kind = pytest.mark.parametrize("contract", KINDS, ids=hedging.Contract.describe)
each_method = pytest.mark.parametrize("method", ["drift", "normal"])


def by_year(months):
    days = pd.Series(months.index.days_in_month, months.index)
    years = months.index.year
    return months.mul(days, axis=0).groupby(years).sum(min_count=12).div(days.groupby(years).sum(), axis=0)


def held(contract=KINDS[0], first_year=2015, years=4, **terms):
    usual = {"tick": 1000, "premium": 2, "site": ERA5, "base": (1999, first_year - 1)}
    return Position(contract, first_year, years, **usual | terms)


def valued(contracts, date, method="drift", indexes=MONTHS, **options):
    return signed.book_value(contracts, indexes, date, method, **{"scenarios": 4000} | options)


def months_of(speeds, **base):
    production = wind.production_index(speeds.index, speeds, "V80", 80, 100)
    return signed.signed_index(production, **base).set_index("Month")[["Index"]]


def test_the_samples_months_give_its_years():
    pd.testing.assert_frame_equal(
        by_year(MONTHS).loc[:2019], YEARS, atol=0.02, check_names=False, check_index_type=False
    )


@each_method
@each_kind
def test_a_deal_is_its_quote_on_the_first_day_and_its_settlement_on_the_last(contract, method):
    index = by_year(MONTHS)[ERA5].loc[1999:2019]
    index *= 100 / index.loc[:2014].mean()
    quote = hedging.quote(contract, hedging.fit_law(index.loc[:2014], method), years=4)
    deal = [held(contract, premium=quote.premium, side="sold")]
    first = valued(deal, "2015-01-01", method).iloc[1]
    assert (first["Quote"], first["Expected payout"]) == pytest.approx((quote.premium, quote.expected_payout))
    assert (first["Settled"], first["Accrued"]) == (0, 0)
    assert first["Rest"] == pytest.approx(4000 * quote.risk_margin, abs=1e-6)
    last = valued(deal, "2018-12-31", method).iloc[0]
    owed = 1000 * (quote.premium - contract.payout(index.loc[2015:2018]))
    assert (last["Settled"], last["Total"]) == pytest.approx((owed.sum(), owed.sum()))
    assert (last["Accrued"], last["Rest"], last["Value at risk"]) == (0, 0, 0)
    assert signed.settle(deal, MONTHS)["Net"].to_numpy() == pytest.approx(owed)


@each_method
def test_neither_later_months_nor_the_records_scale_move_a_value(method):
    book = [held(), held(swap(100), 2016, 3, site="Mast NE", base=(2000, 2015))]
    known = valued(book, "2016-05-20", method, MONTHS.loc[:"2016-04"] * [0.004, 1, 7, 1, 1, 1])
    pd.testing.assert_frame_equal(known, valued(book, "2016-05-20", method), rtol=1e-6)


def seasonal(years, generator):
    """Independent months: windy and changeable in the first quarter, calm and steady after it."""
    means, spreads = np.repeat([160, 80], [3, 9]), np.repeat([30, 6], [3, 9])
    values = means + spreads * generator.standard_normal((years, 12))
    return pd.DataFrame({"Site": values.ravel()}, pd.date_range("1850", periods=12 * years, freq="MS"))


def test_part_of_a_year_respects_the_seasons_as_plain_monte_carlo_does():
    generator = np.random.default_rng(3)
    record = seasonal(301, generator)
    record.loc["2150-01":"2150-03"] = 150
    row = valued([Position(put(98), 2150, 1)], "2150-03-31", "normal", record, scenarios=40_000).iloc[1]
    days = record.loc["2150"].index.days_in_month.to_numpy() / 365
    rest = (80 + 6 * generator.standard_normal((200_000, 9))) @ days[3:]
    payouts = np.maximum(98 - 150 * days[:3].sum() - rest, 0)
    assert row["Total"] == pytest.approx(payouts.mean(), abs=0.12)
    assert row["Value at risk"] == pytest.approx(
        payouts.mean(), abs=0.12
    )  # The buyer can lose only its value.
    assert row["Quote"] == pytest.approx(np.quantile(payouts, 0.65), abs=0.15)
    assert row["Index to date"] == pytest.approx(150 / 160 * 99.7, abs=0.8)
    assert row["Accrued"] == pytest.approx(160 * 90 / 365 / 99.7 * (98 - row["Index to date"]), rel=0.02)


def test_under_drift_a_calm_half_year_lowers_the_later_years_as_a_regression_does():
    site = read_site(ERA5, MONTHS[ERA5], 1)
    found, generator = forecast(site, 2017, 6, 3, "drift"), np.random.default_rng(1)
    _, own, with_year = seasons(ERA5, site.parts.loc[:2016].to_numpy(), 6, "drift")
    between = with_year - own
    noise = generator.multivariate_normal(
        [0, 0], [[own, between], [between, 1 - with_year - between]], 400_000
    )
    levels = found.law.paths(generator.standard_normal((400_000, 3)), noise=False)
    halves = levels[:, :1] * [found.share, 1 - found.share] + found.law.deviation * noise
    years = np.column_stack(
        [halves.sum(axis=1), levels[:, 1:] + found.law.deviation * generator.normal(size=(400_000, 2))]
    )
    alike = years[np.abs(halves[:, 0] - found.so_far) < 0.3]
    assert found.means == pytest.approx(alike.mean(axis=0), abs=0.2)
    assert found.covariance == pytest.approx(np.cov(alike.T), abs=1.5)
    assert found.means[1] < found.law.means(2)[1] - 0.5


def test_the_risk_of_normal_swaps_is_the_closed_form_with_the_sites_correlation():
    shared, sites = YEARS.dropna(), [ERA5, "Mast NE", "Mast SW"]
    sides, ticks = ["sold", "sold", "bought"], np.array([3, 2, -1])
    book = [
        Position(swap(100), 2017, 2, abs(t), side=s, site=n)
        for t, s, n in zip(ticks, sides, sites, strict=True)
    ]
    table = valued(book, "2016-12-31", "normal", shared, scenarios=100_000)
    row, deviation = table.iloc[0], np.sqrt(ticks @ shared[sites].cov() @ ticks)
    assert row["Value at risk"] == pytest.approx(
        stats.norm.ppf(0.99) * deviation * 2**0.5, abs=3 * row["Standard error"]
    )
    assert row["Value at risk, this year"] == pytest.approx(stats.norm.ppf(0.99) * deviation, rel=0.02)
    assert row["Expected shortfall"] == pytest.approx(2.6652 * deviation * 2**0.5, rel=0.02)
    assert row["Value at risk"] < table["Value at risk"][1:].sum()


def test_the_risk_under_drift_is_the_pricers_quantile():
    law = hedging.fit_law(YEARS[ERA5], "drift")
    quote = hedging.quote(put(97), law, hedging.confidence_rule(0.99), 5)
    deal = [Position(put(97), 2020, 5, side="sold", site=ERA5)]
    row = valued(deal, "2020-01-01", indexes=YEARS, scenarios=100_000).iloc[0]
    assert row["Value at risk"] == pytest.approx(5 * quote.risk_margin, abs=3 * row["Standard error"])


def test_the_two_sides_of_a_deal_cancel_and_a_later_deal_waits():
    book = [held(), held(side="sold"), held(first_year=2018)]
    table = valued(book, "2016-08-31")
    assert table.iloc[0, 2:9].to_numpy() == pytest.approx(np.zeros(7), abs=1e-6)
    assert table["Status"].tolist()[1:] == ["Running", "Running", "Not yet signed"]


def test_open_years_are_discounted_from_their_ends():
    deal = [held(swap(110), years=2, premium=0)]
    plain, discounted = (valued(deal, "2015-01-01", "normal", rate=rate)["Rest"][0] for rate in (0, 0.1))
    assert (plain, discounted) == pytest.approx((20_000, 10_000 / 1.1 + 10_000 / 1.21))


def test_a_year_may_start_in_any_month():
    deal, days = [held(swap(100), 2015, 1, base=None, premium=0)], MONTHS.index.days_in_month
    year = (MONTHS.index >= "2015-10") & (MONTHS.index < "2016-10")
    row = valued(deal, "2016-09-30", first_month=10).iloc[0]
    assert row["Settled"] == pytest.approx(1000 * (100 - np.average(MONTHS[ERA5][year], weights=days[year])))


@each_kind
@pytest.mark.parametrize("law", [hedging.Normal, lambda *given: hedging.Student(*given, 12)])
def test_the_delta_is_the_finite_difference(contract, law):
    up, down = (hedging.expected_payout(contract, law(99 + step, 6.6)) for step in (1e-4, -1e-4))
    assert signed.delta(contract, law(99, 6.6)) == pytest.approx((up - down) / 2e-4, abs=1e-6)


@each_kind
def test_the_delta_at_a_quoted_level_is_the_slope_of_bacheliers_value(contract):
    up, down = (hedging.bachelier_value(contract, 99 + step, 6.6, 0.03, 0.5) for step in (1e-4, -1e-4))
    swaps = (up - down) / 2e-4 / np.exp(-0.015)  # The swap's own value is discounted too.
    assert signed.quoted_delta(contract, 99, 6.6, 0.5) == pytest.approx(swaps, abs=1e-6)


@each_method
def test_the_running_years_range_holds_on_the_irish_stations(method, shared_data):
    winds = pd.read_csv(shared_data / "test-only/ie_wind_daily.csv.gz", index_col=0, parse_dates=True)
    scores = []
    for station in ("belmullet", "shannon", "dublin", "casement", "cork"):
        speeds = winds.loc["1968":"2024", station]
        production = wind.production_index(speeds.index, speeds, "V80", 100, 10, within_day=True)
        site = read_site(station, signed.signed_index(production).set_index("Month")["Index"], 1)
        for year in range(1988, 2025):
            found = forecast(site, year, 3 + 3 * (year % 3), 1, method)
            scores.append((site.yearly[year] - found.means[0]) / found.covariance[0, 0] ** 0.5)
    assert 0.8 < np.sqrt(np.mean(np.square(scores))) < 1.15


def test_a_put_at_the_swaps_level_is_hedged_by_half_a_swap():
    deal = held(put(100), years=1, side="sold")
    row = signed.delta_hedge([deal], MONTHS, "2015-01-01", "normal").iloc[0]
    assert (row["Swap"], row["Delta"], row["Swap tick"]) == ("buy", pytest.approx(-0.5), pytest.approx(500))
    assert row["Risk hedged"] / row["Risk alone"] == pytest.approx(
        ((np.pi - 2) / (2 * np.pi - 2)) ** 0.5, rel=1e-3
    )
    hedge = held(swap(row["Swap level"]), years=1, tick=row["Swap tick"], premium=0)
    alone, hedged = (
        valued(book, "2015-01-01", "normal")["Value at risk"][0] for book in ([deal], [deal, hedge])
    )
    assert hedged < 0.6 * alone


@pytest.mark.parametrize(
    ("second", "date", "reason"),
    [
        ({"site": "Mast N"}, "2016-03-31", "Mast N"),
        ({"site": "Mast NE"}, "2016-03-31", "no whole year 1999"),
        ({"site": "Mast NE", "base": (2000, 2014)}, "2017-09-30", "no index for 2017-07"),
        ({"site": "Mast NE", "base": (2000, 2014)}, "2018-01-01", "2017 is due to settle"),
        ({"contract": put(0.97)}, "2016-03-31", "one unit"),
        ({"site": None}, "2016-03-31", "site is missing"),
    ],
)
def test_a_term_that_cannot_be_met_names_its_row(second, date, reason):
    with pytest.raises(RowError, match=reason) as refusal:
        valued([held(), held(**second)], date)
    assert (refusal.value.argument, refusal.value.position) == ("contracts", 1)


def test_years_alone_cannot_value_part_of_one():
    with pytest.raises(RowError, match="by month"):
        valued([held()], "2016-03-31", indexes=YEARS)


def test_a_longer_or_revised_record_leaves_the_signed_index_alone():
    speeds = la_haute_borne_daily()
    signing = wind.production_index(speeds["2003":"2014"].index, speeds["2003":"2014"], "V80", 80, 100)
    longer = months_of(speeds, base_from=2003, base_to=2014)
    assert by_year(longer)["Index"].loc[:2014].to_numpy() == pytest.approx(signing.index.to_numpy())
    later = months_of(speeds["2015":], base_from=2003, base_to=2014, base=signing.capacity_factor)
    pd.testing.assert_frame_equal(later, longer.loc["2015":], check_freq=False)
    with pytest.raises(InputError, match="no whole year 2003"):
        months_of(speeds["2005":], base_from=2003, base_to=2014)


def test_a_year_settles_only_once_it_has_ended_and_is_covered():
    speeds, deal = la_haute_borne_daily()[:"2017-12-20"], [Position(put(100), 2015, 4)]
    speeds = speeds.drop(speeds["2016-02-01":"2016-03-20"].index)
    base = {"base_from": 1999, "base_to": 2014}
    assert signed.settle(deal, months_of(speeds, **base))["Status"].tolist() == [
        "Settled",
        "Gaps",
        "Running",
        "No record",
    ]
    filled = months_of(speeds, **base, short_year="base mean")["Index"]
    usual, whole = filled[:"2014"], months_of(la_haute_borne_daily(), **base)["Index"]
    assert filled["2016-02-01"] == pytest.approx(usual[usual.index.month == 2].mean())
    assert filled["2016-04":"2017-11"].to_numpy() == pytest.approx(whole["2016-04":"2017-11"].to_numpy())
    assert np.isnan(filled["2017-12-01"])
