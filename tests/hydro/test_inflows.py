import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.hydro import inflow_years

DAYS = pd.date_range("1999-11-20", "2003-02-10")


def test_days_add_up_to_months_and_part_years_are_left_out():
    years = inflow_years(DAYS, np.ones(DAYS.size))
    assert years.index.tolist() == [2000, 2001, 2002]
    assert years.loc[2000].tolist() == [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


@pytest.mark.parametrize("periods", [2, 52, 366])
def test_rates_are_averaged_and_amounts_are_kept(periods):
    np.testing.assert_allclose(inflow_years(DAYS, np.full(DAYS.size, 7), periods=periods, rates=True), 7)
    assert inflow_years(DAYS, np.ones(DAYS.size), periods=periods).sum(axis=1).tolist() == pytest.approx(
        [366, 365, 365]
    )


@pytest.mark.parametrize("stamps", ["MS", "ME"])
def test_a_monthly_record_passes_through_in_water_years(stamps):
    years = inflow_years(pd.date_range("2000-10-01", periods=24, freq=stamps), range(24), first_month=10)
    assert years.index.tolist() == [2001, 2002]
    assert years.to_numpy().ravel().tolist() == list(range(24))


def test_a_gap_matters_only_inside_the_whole_years():
    values = np.ones(DAYS.size)
    values[3] = np.nan
    assert inflow_years(DAYS, values).sum(axis=1).tolist() == [366, 365, 365]
    values[DAYS == "2001-03-05"] = np.nan
    with pytest.raises(InputError, match="due at 2001-03-05"):
        inflow_years(DAYS, values)


def test_records_too_short_or_too_coarse():
    with pytest.raises(InputError, match="2 whole years starting in month 1, and has 1"):
        inflow_years(DAYS[:700], np.ones(700))
    with pytest.raises(InputError, match="at most a month apart"):
        inflow_years(DAYS[::90], np.ones(DAYS[::90].size))
