"""The text of formulas: tokens, trees and rewriting."""

from xl_addin.headless.formulas.add_in_calls import calls_add_in, without_prefixes

__all__ = ["calls_add_in", "without_prefixes"]
