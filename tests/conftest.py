import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real data that cannot be shipped with the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("needs the real data in ../shared/data, which is not shipped")
    return SHARED_DATA


def pytest_runtest_setup(item):
    if item.get_closest_marker("windows") and "windows" not in item.config.getoption("markexpr"):
        pytest.skip("runs under Wine: python -m tests.windows.rig, then pytest -m windows")
    if item.get_closest_marker("libreoffice") and not shutil.which("soffice"):
        if os.environ.get("CI"):
            pytest.fail("LibreOffice must be installed in CI")
        pytest.skip("needs LibreOffice")
