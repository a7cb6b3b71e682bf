"""Stand-ins for Excel's sheets and ranges, with the members that COM and VBA see. Windows Python runs them too."""

from collections import Counter
from types import SimpleNamespace

from xlsxwriter.utility import xl_range_abs

RANGE_IID = "{00020846-0000-0000-C000-000000000046}"

READS = Counter()
"""How often each of Excel's members has been read. From Python, each read is a round trip."""


class Part:
    """Any object of Excel's, with the members that it is given."""

    def __init__(self, **members):
        vars(self).update(members)

    def __getattribute__(self, name):
        if name[0].isupper():
            READS[name] += 1
        return object.__getattribute__(self, name)


class ComSheet(Part):
    """`values` and `formulas` are by (row, column), from 1; the values as `Value2` gives them."""

    def __init__(self):
        book = Part(Name="Book1.xlsx", Date1904=False)
        super().__init__(Name="Sheet1", Parent=book, values={}, formulas={}, cells_read=0)

    @property
    def UsedRange(self):
        rows, columns = zip(*self.values or [(1, 1)], strict=True)
        return ComRange(self, min(rows), min(columns), max(rows), max(columns))

    def Cells(self, row, column):
        return ComRange(self, row, column, row, column)

    def Range(self, first, last):
        return ComRange(self, *first.box[:2], *last.box[2:])

    def put(self, grid, row=1, column=1):
        for down, cells in enumerate(grid):
            self.values |= {(row + down, column + across): cell for across, cell in enumerate(cells)}
        return ComRange(self, row, column, row + len(grid) - 1, column + len(grid[0]) - 1)


class ComRange(Part):
    """It has no `Value`, so a read that would round currency cells fails."""

    _type = SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=RANGE_IID))
    _oleobj_ = SimpleNamespace(GetTypeInfo=lambda: ComRange._type)

    def __init__(self, sheet, top, left, bottom, right, areas=1):
        height, width = bottom - top + 1, right - left + 1
        super().__init__(sheet=sheet, box=(top, left, bottom, right), size=height * width)
        self.Worksheet, self.Row, self.Column = sheet, top, left
        self.Rows, self.Columns, self.Areas = Part(Count=height), Part(Count=width), Part(Count=areas)
        self.Count = self.CountLarge = self.size * areas
        self.Address = ",".join([xl_range_abs(top - 1, left - 1, bottom - 1, right - 1)] * areas)

    def __call__(self, row, column):
        return self.sheet.Cells(self.box[0] + row - 1, self.box[1] + column - 1)

    @property
    def Value2(self):
        self.sheet.cells_read += self.size
        return self._from(self.sheet.values, None)

    @property
    def Formula(self):
        return self._from(self.sheet.formulas, "")

    Formula2 = Formula

    @property
    def HasFormula(self):
        top, left, bottom, right = self.box
        count = sum(top <= row <= bottom and left <= column <= right for row, column in self.sheet.formulas)
        return count == self.size if count in (0, self.size) else None

    def filled(self):
        values = self.Value2
        return float(
            sum(cell is not None for row in (values if self.size > 1 else [[values]]) for cell in row)
        )

    def _from(self, cells, blank):
        top, left, bottom, right = self.box
        rows = tuple(
            tuple(cells.get((row, column), blank) for column in range(left, right + 1))
            for row in range(top, bottom + 1)
        )
        return rows if self.size > 1 else rows[0][0]
