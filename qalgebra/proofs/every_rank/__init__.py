"""Proofs with the rank n left symbolic. docs/every-n.md gives the argument."""
