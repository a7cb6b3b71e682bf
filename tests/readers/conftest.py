import numpy as np
import pytest

from windcore.readers import ImportOptions, read_record


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file whose name says nothing of its format."""

    def read(content, **options):
        path = tmp_path / "record.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(path, ImportOptions(**options))

    return read


@pytest.fixture
def holds():
    """Assert a record's stamps and values."""

    def holds(record, times, values):
        np.testing.assert_array_equal(record.times, np.array(times, "datetime64[s]"))
        np.testing.assert_allclose(record.values, values, rtol=1e-6)

    return holds
