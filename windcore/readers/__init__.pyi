from .curves import ImportedCurve as ImportedCurve, read_power_curve as read_power_curve
from .files import read_record as read_record
from .options import ChoiceError as ChoiceError, ImportOptions as ImportOptions
from .reading import Node as Node, Origin as Origin
from .record.averaging import average_record as average_record
from .record.imported import ImportedRecord as ImportedRecord
from .record.writing import write_record as write_record
