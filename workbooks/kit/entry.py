"""A declared input, and the validation and the tests that follow from its declaration."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any, NamedTuple

from workbooks import style
from workbooks.kit.spill import reference
from workbooks.kit.validation import Between, Valid, date_of
from workbooks.kit.wording import day, words

FAILED, LOOK = "FAILED", "ALERT"
_LONGEST_PROMPT = 255


class Fault(NamedTuple):
    """While `condition` holds, a test has this status and shows this sentence, which may be a formula."""

    condition: str
    status: str
    sentence: str


@dataclass(frozen=True)
class Test:
    """A row of the sheet Checks. Its first fault that holds is shown, and none unless `when` holds."""

    label: str
    faults: tuple[Fault, ...]
    when: str = ""


@dataclass(frozen=True)
class Entry:
    """One input cell, or a line of cells of one kind. `area` is (row, column, last row, last column), from 0.

    `blank` says what a blank means; with none, a blank is an error. In a table's column, `area` starts at the
    header, and `in_use` is an array that is TRUE for the rows that hold anything.
    """

    name: str | None
    label: str
    sheet: str
    area: tuple[int, int, int, int]
    sample: Any
    unit: str = ""
    number_format: str = style.GENERAL
    valid: Valid = None
    blank: str = ""
    when: str = ""
    in_use: str = ""

    @property
    def cells(self) -> str:
        return reference(self.sheet, *self.area)

    @property
    def title(self) -> str:
        return f"{self.label} (sheet {self.sheet})"

    @property
    def lacks(self) -> str:
        """What the declaration leaves out, if anything."""
        is_number = isinstance(self.sample, int | float | dt.date) and not isinstance(self.sample, bool)
        if isinstance(self.valid, Between) or (is_number and self.valid is None):
            if not (self.valid and self.valid.usual):
                return "a plausible range"
            if not (
                self.unit or self._is_date or "%" in self.number_format or self.number_format == style.YEAR
            ):
                return "a unit"
        if self.sample is None and not (self.blank or self.when or self.in_use):
            return "the meaning of a blank"
        return ""

    @property
    def expected(self) -> str:
        """What belongs in it, in words."""
        said = []
        if isinstance(self.valid, Between) and self.valid.usual:
            said.append(f"Usually {self._usual(self.valid)}.")
        said.append(f"Blank: {self.blank}." if self.blank else "It must be filled in.")
        return " ".join(said)

    def validation(self, choices: str | list[str] | None) -> dict[str, Any]:
        """XlsxWriter's data validation. `choices` are those of a drop-down, or a formula for their range."""
        prompt = {"input_message": self.expected[:_LONGEST_PROMPT]}
        if choices or isinstance(self.sample, bool):
            return {"validate": "list", "source": choices or ["TRUE", "FALSE"]}
        if not isinstance(self.valid, Between):
            return {"validate": "any", **prompt}
        return {
            "validate": "integer" if self.valid.whole else "decimal",
            "criteria": "between",
            "minimum": self.valid.minimum,
            "maximum": self.valid.maximum,
            "error_message": f"Enter {self._allowed(self.valid)}.",
            **prompt,
        }

    def test(self, choices: str | None) -> Test:
        """`choices` is an array or a range of those of a drop-down."""
        cells, faults = self.cells, []
        is_single, header = self.area[:2] == self.area[2:], int(bool(self.in_use))
        if not self.blank:
            empty = f'SUMPRODUCT(({cells}="")*({self.in_use or 1}))>0'
            where = "is blank" if is_single else "has a blank in a row that is in use"
            faults.append(
                Fault(f'{cells}=""' if is_single else empty, FAILED, f"{self.title} {where}. Fill it in.")
            )

        def any_is(wrong: str) -> str:
            return f'AND({cells}<>"",{wrong})' if is_single else f'SUMPRODUCT(({cells}<>"")*{wrong})>{header}'

        if choices:
            sentence = f"{self.title} holds what is not in its list. Choose from the drop-down."
            typed = f"TRIM({cells})"
            if "_" not in "".join(self.valid):  # type: ignore[arg-type]
                typed = f'SUBSTITUTE({typed},"_"," ")'  # As the functions read a choice.
            faults.append(Fault(any_is(f"ISNA(MATCH({typed},{choices},0))"), FAILED, sentence))
        elif isinstance(self.sample, bool):
            sentence = f"{self.title} is neither TRUE nor FALSE. Choose from the drop-down."
            faults.append(Fault(any_is(f"(1-ISLOGICAL({cells}))"), FAILED, sentence))
        elif isinstance(self.valid, Between):
            sentence = f"{self.title} holds text. Enter {self._allowed(self.valid)}."
            faults.append(Fault(any_is(f"(1-ISNUMBER({cells}))"), FAILED, sentence))
            faults += self._out_of_range(self.valid, is_single)
        return Test(f"{self.title}. {self.expected}", tuple(faults), self.when)

    def _out_of_range(self, valid: Between, is_single: bool) -> list[Fault]:
        assert valid.usual
        cells, (low, high) = self.cells, valid.usual
        least, most = (cells, cells) if is_single else (f"MIN({cells})", f"MAX({cells})")

        def fault(value: str, wrong: str, status: str, advice: str) -> Fault:
            verb = "is" if is_single else "holds"
            sentence = words(f"{self.title} {verb} {{}}{advice}", self._quoted(value, status))
            return Fault(f"IF(COUNT({cells})>0,{wrong})", status, sentence)

        refusal = f". Enter {self._allowed(valid)}."
        doubt = f", where {self._usual(valid)} is usual. Check the figure and its unit."
        faults = [
            fault(least, f"{least}<{_number(valid.minimum)}", FAILED, refusal),
            fault(most, f"{most}>{_number(valid.maximum)}", FAILED, refusal),
        ]
        if valid.whole and is_single:
            faults.append(fault(cells, f"{cells}<>INT({cells})", FAILED, refusal))
        if valid.or_zero and not is_single:
            least = f"IF({least}=0,IFERROR(SMALL({cells},COUNTIF({cells},0)+1),0),{least})"
        if low > valid.minimum:
            under = f"{least}<{_number(low)}"
            faults.append(fault(least, f"AND({under},{least}<>0)" if valid.or_zero else under, LOOK, doubt))
        if high < valid.maximum:
            over = f"{most}>{_number(high)}"
            faults.append(
                fault(most, f"AND({over},{most}<>0)" if valid.or_zero and high < 0 else over, LOOK, doubt)
            )
        return faults

    @property
    def _is_date(self) -> bool:
        return self.number_format in (style.DATE, style.DATE_TIME)

    @property
    def _unit(self) -> str:
        """A unit that is a formula, such as the currency, is left out of sentences."""
        return f" {self.unit}" if self.unit and not self.unit.startswith("=") else ""

    def _quoted(self, value: str, status: str) -> str:
        """The value with all its digits, so that it is never rounded to an allowed one."""
        if self._is_date:
            return day(value) if status == LOOK else value
        sign = "%" * ("%" in self.number_format)
        return words(f"{{}}{sign}{self._unit}", f"100*{value}" if sign else value)[1:]

    def _shown(self, bound: float) -> str:
        return date_of(bound).isoformat() if self._is_date else shown(bound, self.number_format)

    def _usual(self, valid: Between) -> str:
        assert valid.usual
        return f"{'0, or ' * valid.or_zero}{' to '.join(map(self._shown, valid.usual))}{self._unit}"

    def _allowed(self, valid: Between) -> str:
        wanted = "a date" if self._is_date else "a whole number" if valid.whole else "a number"
        if valid.minimum > Between.minimum:
            wanted += f" from {self._shown(valid.minimum)}"
        if valid.maximum < Between.maximum:
            wanted += f" up to {self._shown(valid.maximum)}"
        return wanted


def shown(bound: float, number_format: str) -> str:
    """A bound as it reads in a sentence."""
    if "%" in number_format:
        return f"{100 * bound:,.12g}%"
    return f"{bound:.12g}" if number_format == style.YEAR else f"{bound:,.12g}"


def _number(bound: float) -> str:
    return f"{bound:.15G}"
