"""A copy shared on one processor verifies on another. OpenBLAS picks its kernel at start-up, hence the subprocesses."""

import os
import platform
import subprocess
import sys

import pytest

import workbooks
from tests.released.test_workbooks import COMMITTED, IN_PLACE, unexplained
from xl_addin.headless import share

pytestmark = pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="the kernels are x86's")
KERNELS = [
    pytest.param("Nehalem", marks=pytest.mark.slow),
    pytest.param("Sandybridge", marks=pytest.mark.exhaustive),
    pytest.param("Haswell", marks=pytest.mark.exhaustive),
]
SCRIPT = f"""
import sys
from {unexplained.__module__} import unexplained
for path in sys.argv[1:]:
    for difference in unexplained(path)[:5]:
        print(path, difference)
"""


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copies")
    for name in workbooks.TEMPLATES:
        share(workbooks.BUILT / f"{name}.xlsx", folder / f"{name}.xlsx")
    released = {path.name: path for home in (IN_PLACE, COMMITTED) for path in home.glob("*_shared.xlsx")}
    return [*folder.iterdir(), *released.values()]


@pytest.mark.parametrize("kernel", KERNELS)
def test_every_templates_copy_and_release_ones_verify_with_another_kernel(copies, kernel):
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT, *copies],
        env=os.environ | {"OPENBLAS_CORETYPE": kernel},
        cwd=COMMITTED.parents[2],
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stdout) == (0, ""), run.stderr
