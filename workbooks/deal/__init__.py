"""The deal template: from a wind record to the yield, the hedge, the loan and a credit paper, in one workbook."""

from __future__ import annotations

from dataclasses import replace

from workbooks.deal import constants, energy, engine, inputs, model, proof, results, summary, tables
from workbooks.hedge.index import write_index
from workbooks.hedge.inputs import write_record
from workbooks.hedge.prices import write_prices
from workbooks.hedge.terms import write_terms
from workbooks.kit import Book


def build(book: Book) -> None:
    paper = summary.start(book)
    inputs.write_inputs(book)
    tables.write_tables(book)
    write_record(book, unit="")
    index = write_index(book, output="Gross output")
    energy.write_yield(book, index)
    priced = len(book.checks)
    write_prices(book, index, revenue="hedged_revenue")
    # With no index, "The contract has no price" would only say the reason a second time.
    book.checks[priced] = replace(book.checks[priced], when='no_index_reason=""')
    write_terms(book, comparisons=False)
    sized = engine.write_engine(book)
    constants.write_constants(book)
    timeline = model.write_model(book)
    results.write_ratios(book)
    chart = results.write_years(book)
    results.write_repayments(book)
    proof.write_proof(book, timeline)
    summary.write(paper, index, sized, chart)
    book.list_alerts(12)
