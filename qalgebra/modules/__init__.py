"""Gelfand–Tsetlin patterns, modules, invariants and Wigner coefficients."""
