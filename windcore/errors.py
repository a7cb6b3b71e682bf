"""The failures that windcore reports to its users. Any other exception is a fault of ours."""

from __future__ import annotations


class WindcoreError(ValueError):
    """A request that cannot be met. The message is written for the user."""


class InputError(WindcoreError):
    """An argument or a file is not what was expected."""


class RowError(InputError):
    """One entry of a column or table is wrong.

    `position` counts from 0 in the data as it was passed, and the message counts from 1. A caller that
    took a header off the data uses `shifted` to give the row as the user sees it.
    """

    def __init__(self, argument: str, position: int, problem: str) -> None:
        super().__init__(argument, int(position), problem)
        self.argument = argument
        self.position = int(position)
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.argument}, row {self.position + 1}: {self.problem}"

    def shifted(self, rows: int) -> RowError:
        return RowError(self.argument, self.position + rows, self.problem)


class NoSolutionError(WindcoreError):
    """The inputs are well formed, but the question has no answer: no root, no feasible policy."""


class LimitError(WindcoreError):
    """The request is past a stated limit of size."""
