"""`python -m xl_addin.cli`, for when the `windcore` script is not on the path."""

import sys

from xl_addin.cli import main

sys.exit(main())
