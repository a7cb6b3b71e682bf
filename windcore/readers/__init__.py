"""Users' own files read into clean records: providers' formats, any dated table in text or .xlsx, and NetCDF."""

from windcore.readers.averaging import average_record
from windcore.readers.files import read_record
from windcore.readers.imported import ImportedRecord
from windcore.readers.options import ChoiceError, ImportOptions
from windcore.readers.reading import Node, Origin
from windcore.readers.writing import write_record

__all__ = [
    "ChoiceError",
    "ImportOptions",
    "ImportedRecord",
    "Node",
    "Origin",
    "average_record",
    "read_record",
    "write_record",
]
