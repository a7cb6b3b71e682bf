"""The finance template: a wind farm's inputs, one call that computes the model, and the reports that read it."""

from __future__ import annotations

from workbooks.finance import (
    debt,
    figures,
    graphs,
    hedge,
    inputs,
    owners,
    proof,
    sensitivity,
    statements,
    summary,
)
from workbooks.finance.workings import Workings
from workbooks.kit import Book


def build(book: Book) -> None:
    front = summary.start(book)
    form = inputs.build(book)
    model = Workings(book)
    figures.build(book, model)
    accounts = statements.build(book, model)
    cover = debt.build(book, model)
    member = owners.build(book, model)
    graphs.build(book, accounts)
    sensitivity.build(book, model)
    hedge.build(book, model)
    form.write_settings()
    model.write()
    proof.build(book, model, accounts, member)
    summary.fill(front, model, accounts, cover)
