"""A `Line` is read once, and always as its column would be."""

import numpy as np
import pytest

from windcore.errors import InputError
from xl_addin.functions.weather.models import speed_laws
from xl_addin.functions.wind.index import wind_index
from xl_addin.spreadsheet.cell_values import Line

DATES = ["Date", *np.arange(36526.0, 37622).tolist()]
SPEEDS = ["Speed", *np.random.default_rng(1).gamma(8, 1, 1096).tolist()]


def column(cells):
    return [[cell] for cell in cells]


def test_a_line_gives_its_columns_answers_beside_any_dates():
    speeds = Line([*SPEEDS[:400], None, *SPEEDS[401:], None, None])
    for dates in (DATES, DATES, [*DATES[:400], None, *DATES[401:]]):
        assert wind_index(Line(dates), speeds) == wind_index(column(dates), column(speeds[0]))
    assert speed_laws(speeds) == speed_laws(column(speeds[0]))


@pytest.mark.parametrize(
    ("cells", "reason"),
    [([*SPEEDS[:9], -3.0, *SPEEDS[10:]], "row 10"), (["Speed (knots)", *SPEEDS[1:]], "says knots")],
)
def test_a_second_reading_is_refused_as_the_first_was(cells, reason):
    dates, speeds = Line(DATES), Line(cells)
    for _ in range(2):
        with pytest.raises(InputError, match=reason):
            wind_index(dates, speeds)
