"""The finance template: a wind farm's inputs, the calls that compute the model, and the reports that read it."""

from __future__ import annotations

from workbooks.finance import (
    alerts,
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
    model, periods = Workings(book), Workings(book, "by_period")
    figures.build(book, model, periods)
    accounts = statements.build(book, model)
    cover = debt.build(book, model)
    member = owners.build(book, model)
    graphs.build(book, accounts)
    sensitivity.write_cases(form, model)
    sensitivity.build(book, model)
    own_hedge = hedge.build(form)
    settings = form.write_settings()
    hedge.write_settings(settings)
    summary.write_settings(settings)
    periods.write(settings)
    model.write(settings)
    alerts.build(book, model)
    proof.build(book, model, periods, accounts, member)
    summary.fill(book, front, model, accounts, cover, own_hedge)
