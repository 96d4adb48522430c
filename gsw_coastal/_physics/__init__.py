"""Arithmetic on plain arrays, with no units or checks, that formulas and fits share."""
