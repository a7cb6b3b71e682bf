import pytest

from tests.support.templates import build, priced, said, study_tables, value
from windcore import wind
from windcore.samples import site as samples
from xl_addin.cells import to_cells
from xl_addin.commands.studies.site import STUDY


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build("site", tmp_path_factory)


def mean_mwh(table):
    years = [row[3] for row in table[1:] if row[3] != ""]
    return sum(years) / len(years)


def test_the_sheets_and_the_study_agree(built):
    book = priced(
        built, in_method="sector_variance_ratio", in_order="height_first", in_air_density=1.15, in_calm=0.5
    )
    tables = study_tables(STUDY, book)
    assert value(book, "check_master").startswith("OK")
    assert value(book, "out_output") == pytest.approx(mean_mwh(tables["Index of the corrected record"]))
    assert value(book, "out_statistical_output") == pytest.approx(mean_mwh(tables["Statistical index"]))
    assert value(book, "out_r_squared") == pytest.approx(
        dict(tables["Basis risk with the farm's curve"])["r_squared"]
    )
    assert value(book, "out_r_squared") > 0.95 > value(book, "out_turbine_r_squared") > 0.895


@pytest.mark.parametrize("heights", [1, 2])
def test_a_users_own_mast_with_a_short_reference_and_no_farm(built, heights):
    """The mast is 1.1 times the reference, and the hub is at its height, so the answer is known."""
    reference = samples.demo_mast().loc["2016-02":"2017-03", "speed_40m"].resample("6h").mean().interpolate()
    reference = reference.shift(-31, "D").rename("Speed").rename_axis("Time")
    site = 1.1 * reference
    book = priced(
        built,
        data_mast=to_cells(site.reset_index().assign(Lower=site.to_numpy() / 2**0.2).iloc[:, : 1 + heights]),
        data_reference=to_cells(reference.reset_index()),
        data_farm=[["Time", "Speed", "Output"]],
        in_heights=[[100.0], [50.0]],
    )
    assert value(book, "out_shear") == pytest.approx(0.2 if heights == 2 else 1 / 7)
    assert value(book, "out_output") == pytest.approx(
        4 * 0.9 * 8.784 * wind.power_curve().power(site["2016"]).mean()
    )
    assert value(book, "out_r_squared") == "No farm"
    assert value(book, "check_master") == "OK, with alerts"
    assert "the sample's periods to leave out" in said(book)
    assert value(book, "in_site") is None
    assert dict(study_tables(STUDY, book)["Is the reference steady?"])["verdict"] == "not tested"


@pytest.mark.slow
def test_a_generic_turbine_is_marked_and_the_study_uses_it(built):
    book = priced(built, in_curve="Generic", in_rated_kw=2000, in_rotor_diameter=80, data_farm=[["Time"]])
    assert "The power curve is generic" in said(book)
    assert value(book, "out_output") == pytest.approx(24_750, rel=0.02)  # A V80's, which is of this size.
    assert value(book, "out_output") == pytest.approx(
        mean_mwh(study_tables(STUDY, book)["Index of the corrected record"])
    )
