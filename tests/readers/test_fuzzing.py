"""Seeded property tests: a file written any way reads back, and a damaged one is read or refused."""

import csv
import io
import random
import warnings

import numpy as np
import pandas as pd
from hypothesis import given, settings, strategies as st

from windcore.errors import WindcoreError
from windcore.readers.sources import text as sources
from windcore.readers.sources.plain_rows import plain_rows
from windcore.readers.spelling.shapes import as_cells

DATE_FORMATS = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%Y%m%d%H",
    "%d-%b-%Y %H:%M:%S",
    "%b %d, %Y %H:%M",
]


@settings(max_examples=120)
@given(
    seed=st.integers(0, 2**32),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([".", ",", ".,", ",.", ", ", ".'"]),
    date_format=st.sampled_from(DATE_FORMATS),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_table_written_any_way_reads_back(
    read, monkeypatch, seed, separator, marks, date_format, encoding, ending, quoting
):
    monkeypatch.setattr(sources, "HEAD_ROWS", 20)  # So that a small file takes the fast way too.
    monkeypatch.setattr(sources, "_BLOCK_CHARACTERS", 300)
    chance = random.Random(seed)
    times = pd.date_range("1995-01-01", periods=60, freq="7h") + pd.Timedelta(days=chance.randrange(9000))
    values = [chance.randrange(-50_000, 3_000_000) / 100 if chance.random() < 0.9 else None for _ in times]
    spelled = str.maketrans({".": marks[0], ",": marks[1:]})
    rows = [
        [
            time.strftime(date_format),
            "n/a" if value is None else f"{value:,.2f}".translate(spelled),
            chance.choice(["é", "", "ok"]),
        ]
        for time, value in zip(times, values, strict=True)
    ]
    order = chance.sample(range(3), 3)
    rows = [
        [row[at] for at in order]
        for row in [["Time", "Output (MWh)", "Remark"], *rows[:: chance.choice([1, -1])]]
    ]
    for _ in range(chance.randrange(3)):
        rows.insert(chance.randrange(len(rows)), chance.choice([[], ["", "", ""]]))
    text = io.StringIO()
    titles = [["Métered output"], ["Site", "North"], []][: chance.randrange(4)]
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(titles + rows)
    record = read(text.getvalue().encode(encoding))
    np.testing.assert_array_equal(record.times, times[[value is not None for value in values]])
    assert record.values.tolist() == [value for value in values if value is not None]


SEEDS = [
    "Title, 2024\nstation;date;hour;wind (km/h);flag\nA;13.01.2024;1;4,5;ok\nA;13.01.2024;24;1.234,5;bad\n",
    '"MTU (CET)","Price [EUR/MWh]"\n"31.10.2021 02:00 - 31.10.2021 03:00","2"\n"31.10.2021 02:00 - x","3"\n',
    "year month day hh mm wind\n2020 2 29 0 10 4.5\n2020 3 1 0 20 5e0\n2020 3 2 0 20 7\n",
    "time,ws,spread_within_day\n2020-01-01T01:00+01:00,4,1\n2020-01-01T02:00Z,-999,1\n2020-01-01T03:00Z,5,2\n",
    "Station: A\ndate\twind\n45000.5\t3\n45001\t4\nStation: A\ndate\twind\n45002\t5 kt\n",
    "# STN,YYYYMMDD,FG\n1,20200101,45\n1,20200102,\n1,20200103,50\n",
]
PIECES = [
    *"\n\r\t ,;|\"'#-+.:/0139eTZ\0é€٣",
    "9" * 30,
    "1e308",
    "24:00",
    "date",
    "\ufeff",
    "May",
    "99",
    "\n\n",
]
OPTIONS = [
    {},
    {},
    {},
    {"column": "2"},
    {"average": "day", "min_coverage": 0},
    {"time_zone": "CET"},
    {"station": "A"},
    {"date_order": "ymd"},
]


def damaged(chance):
    text = chance.choice(SEEDS)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 20])
        text = text[:start] + chance.choice([*PIECES, "", "", "", text[start:end] * 2]) + text[end:]
    return text


def test_a_damaged_file_is_read_soundly_or_refused(read, cases=range(1200)):
    outcomes = set()
    for seed in cases:
        chance = random.Random(seed)
        text, options = damaged(chance), chance.choice(OPTIONS)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                record = read(text, **options)
            except WindcoreError as error:
                assert 10 < len(str(error)) < 1000, (text, options)
                outcomes.add("refused")
                continue
            assert record.report_text()
        assert np.isfinite(record.values).all() and 0 < record.coverage <= 1, (text, options)
        assert (np.diff(record.times) > np.timedelta64(0)).all(), (text, options)
        if "average" not in options:
            assert record.values.size + sum(record.dropped.values()) == record.rows, (text, options)
        outcomes.add("read")
    assert outcomes == {"read", "refused"}


@settings(max_examples=300)
@given(st.lists(st.lists(st.text(' "a1é\t', max_size=4), min_size=2, max_size=2), min_size=1, max_size=3))
def test_the_fast_way_agrees_with_the_csv_module(rows):
    text = "".join(",".join(row) + "\n" for row in rows)
    if plain := plain_rows(text, ",", 2):
        expected = list(csv.reader(io.StringIO(text), skipinitialspace=True))
        for index in range(2):
            assert plain.column(index).tolist() == as_cells([row[index] for row in expected]).tolist()
    else:
        assert '"' in text
