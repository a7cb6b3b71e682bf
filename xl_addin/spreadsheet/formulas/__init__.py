"""The text of formulas: tokens, trees and rewriting."""
