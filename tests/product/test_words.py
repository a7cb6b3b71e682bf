"""The trade's words, in help texts, messages, template cells and pages."""

import ast
import html
import re
import zipfile
from pathlib import Path

import pytest

from tests.support.words import barred
from workbooks import BUILT, TEMPLATES
from xl_addin.commands.reference import GENERATED
from xl_addin.reference import generated_pages

ROOT = Path(__file__).parents[2]

RELEASED = re.compile(
    r"(Debt sculpted|Yearly production|Equity IRR|Minimum DSCR|DSCR|LLCR) at the P-level"
    r"|Debt carried at the confidence|Commercial premium, money a year|^Index law$|^Law$|\bp-levels\b|^P level$"
    r"|column\sIndex\slaw|Law \| Shape|name, p level,"
)
"""Table headers and choices that formulas look up by name. Templates show plain labels over them."""


def barred_among(texts):
    return [found for text in texts for found in barred(RELEASED.sub("", text))]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("The law of 500 lives, at the P-level, in money", 4),
        ("Debt carried, as in the thesis and the\nsource: LOOK", 4),
        ("The power law, the log law, `law`, [a look](#law) and INDEX_OUTLOOK", 0),
    ],
)
def test_the_barred_words_are_told_from_the_allowed_ones(text, count):
    assert len(barred(text)) == count


def test_the_help_of_every_function_and_command_and_the_python_pages():
    assert barred_among(generated_pages().values()) == []


def test_the_manual():
    pages = (path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
    assert [found for page in pages if not page.startswith(GENERATED) for found in barred(page)] == []


def phrases(path):
    """A module's strings of several words, less its docstrings: messages, labels, headings and help."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [text for text in constants if isinstance(text, str) and " " in text]


@pytest.mark.parametrize("package", ["windcore", "workbooks", "xl_addin"])
def test_messages_labels_and_headings(package):
    assert barred_among(text for path in (ROOT / package).rglob("*.py") for text in phrases(path)) == []


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_templates_cells_prompts_and_charts(template):
    with zipfile.ZipFile(BUILT / f"{template}.xlsx") as package:
        xml = "".join(package.read(name).decode() for name in package.namelist() if name.endswith(".xml"))
    found = re.findall(
        r'<(?:a:)?t(?: [^>]*)?>([^<]+)|t="str"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]+)|prompt="([^"]+)', xml
    )
    texts = {html.unescape("".join(groups)) for groups in found}
    assert "Model checks" in texts
    assert barred_among(texts) == []
