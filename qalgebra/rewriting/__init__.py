"""Presentations read from rule files, and the plain word rewriter. Knows no gl(n)."""
