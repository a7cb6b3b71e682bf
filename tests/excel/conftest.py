import pytest

from tests.support.com import windows_xlwings
from xl_addin.excel.builder import build_add_in

AWKWARD_PYTHON = "C:\\Users\\Zoë O'Neill & <Co>\\风\\Scripts\\python.exe"


@pytest.fixture(scope="module")
def on_windows():
    with windows_xlwings() as modules:
        yield modules


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("add-in") / "windcore.xlam"
    build_add_in(path, AWKWARD_PYTHON)
    return path


@pytest.fixture(scope="session")
def vba(add_in):
    """Each module's source, as a second reader finds it in the built file."""
    from oletools.olevba import VBA_Parser

    parser = VBA_Parser(str(add_in))
    modules = {
        name.rpartition(".")[0]: code.replace("\r\n", "\n") for _, _, name, code in parser.extract_macros()
    }
    parser.close()
    return modules
