"""What goes wrong before any command has begun."""

import subprocess
import sys

import pytest

STOPPED = """
import sys
class Stop:
    def find_spec(self, name, *_):
        if name == {module!r}:
            {how}
sys.meta_path.insert(0, Stop())
from xl_addin.cli import main
sys.exit(main(["functions"]))
"""


def started(module, how):
    done = subprocess.run([sys.executable, "-c", STOPPED.format(module=module, how=how)], capture_output=True)
    return done.returncode, done.stderr.decode()


@pytest.mark.parametrize("module", ["windcore", "typer", "numpy"])
def test_ctrl_c_during_start_up_ends_quietly(module):
    assert started(module, "raise KeyboardInterrupt") == (130, "")


def test_a_package_that_does_not_load_is_one_line_with_the_cure():
    status, said = started("numpy", "raise ImportError('DLL load failed')")
    assert (status, said.count("\n"), "install windcore again" in said) == (2, 1, True)
