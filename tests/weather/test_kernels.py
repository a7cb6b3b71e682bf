"""Fits and simulations give the same results whichever of OpenBLAS's kernels a processor selects."""

import json
import os
import platform
import subprocess
import sys

import pytest

WORK = """
import json
from windcore import weather
from windcore.samples import la_haute_borne_daily
speeds, index, results = la_haute_borne_daily()["2008":], weather.weather_index("capacity factor"), []
for options in ({"trend": "drift"}, {"box_cox": "maximum likelihood", "ar_order": 2, "ma_order": 2}):
    fit = weather.daily_model(speeds.index, speeds, **options)
    model, put = weather.matched_model(fit.model, fit.series, index), weather.WeatherContract("put", index)
    price = weather.simulated_price(model, "2027-01-01", "2027-12-31", put, None, weather.Sampling(2000))
    results += [value for value in (fit.table() | price.table()).values() if isinstance(value, float)]
print(json.dumps(results))
"""


def under(kernel):
    environment = os.environ | {"OPENBLAS_CORETYPE": kernel}
    return json.loads(subprocess.check_output([sys.executable, "-c", WORK], env=environment))


@pytest.mark.slow
@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="these are x86 kernels")
def test_kernels_agree():
    assert under("Prescott") == pytest.approx(under("Haswell"), rel=1e-9)
