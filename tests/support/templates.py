"""Building a template, typing into it and reading it back."""

import workbooks
from xl_addin.headless import FileWorkbook
from xl_addin.interface import Fill


def build(name, tmp_path_factory):
    path = tmp_path_factory.mktemp(name) / f"{name}.xlsx"
    workbooks.build(name, path)
    return path


def fill(book, **inputs):
    """Write each named range: a list is its rows, and anything else its one cell."""
    book.write(
        [Fill(name, cells if isinstance(cells, list) else [[cells]]) for name, cells in inputs.items()]
    )


def filled(path, **inputs):
    book = FileWorkbook(path)
    fill(book, **inputs)
    return book


def priced(path, **inputs):
    book = filled(path, **inputs)
    assert book.recalculate() == []
    return book


def value(book, name):
    return book.read(name)[0][0]


def values(book, *names):
    return [value(book, name) for name in names]


def study_report(study, book):
    names = [*study.inputs, *book.names().intersection(study.optional)]
    return study.compute({name: book.read(name) for name in names}, lambda *_: None)


def study_tables(study, book):
    return {section.heading: section.table for section in study_report(study, book).sections}


def said(book):
    """The sentences of the checks that fail and the alerts that are raised."""
    return " ".join(sentence for (sentence,) in book.read("check_sentences") if sentence)
