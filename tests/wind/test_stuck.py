import numpy as np
import pandas as pd
import pytest

from windcore.wind import production_index, stuck_periods


@pytest.mark.parametrize("reading", [0.0, 6.3])
def test_a_stuck_sensor_is_a_gap(hourly, reading):
    stuck, empty = hourly["2003":"2005"].copy(), hourly["2003":"2005"].copy()
    stuck["2004-02-03":"2004-02-20"], empty["2004-02-03":"2004-02-20"] = reading, np.nan
    shuffled = stuck.sample(frac=1, random_state=1)
    table = production_index(shuffled.index, shuffled).table
    pd.testing.assert_frame_equal(table, production_index(empty.index, empty).table)
    assert table["Coverage"][1] == pytest.approx(348 / 366)
    assert stuck_periods(stuck.index, stuck).to_numpy().tolist() == [
        [pd.Timestamp("2004-02-03"), pd.Timestamp("2004-02-21"), reading]
    ]


def test_calms_coarse_rounding_and_made_up_records_are_kept(hourly, daily):
    calm = hourly["2003"].copy()
    calm["2003-02-03":"2003-02-08"] = 0
    for speeds in (calm, (daily / 2).round(), daily.resample("YS").transform("mean"), daily * 0 + 8):
        assert stuck_periods(speeds.index, speeds).empty


def test_real_faults_are_found_and_nothing_else(real):
    starts = {
        name: found["Start"].dt.strftime("%Y-%m").tolist()
        for frame in (real("ie_wind_daily"), real("brightwind_mast_10min").filter(regex=r"Spd\d+m[NS]$"))
        for name, speeds in frame.items()
        if len(found := stuck_periods(speeds.index, speeds))
    }
    assert starts == {"dublin": ["1957-06"], "Spd80mS": ["2017-09"]}
