"""`python -m xl_addin.reference` prints the manual's reference page."""

import sys

from xl_addin.commands.reference import reference_markdown

if __name__ == "__main__":
    sys.stdout.buffer.write(reference_markdown().encode("utf-8"))
