"""The words that users should meet only in released identifiers. docs/glossary.md has the right ones."""

import re

_BARRED = re.compile(
    r"(?<!\.)(?<!power[ -])(?<!log )(?<!country's )\blaws?\b|(?<!half-)\blives\b|\bp[ -]levels?\b|\bmoney\b"
    r"|\bdebt carried\b|\bthe (?:same )?(?:source|thesis)\b|(?-i:\bLOOK\b)",
    re.IGNORECASE,
)
_CODE = re.compile(r"```.*?```|`[^`]*`|\]\([^)]*\)", re.DOTALL)


def barred(text):
    """Each barred word with what stands around it. Code in backticks, and links' targets, are identifiers."""
    prose = " ".join(_CODE.sub("", text).split())
    return [prose[max(0, found.start() - 40) : found.end() + 20] for found in _BARRED.finditer(prose)]
