"""Evaluates trees. Knows numbers and scalars; an algebra supplies the other names."""
