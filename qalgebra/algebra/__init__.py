"""Elements, tensors, matrices and morphisms over any presentation. Knows no gl(n)."""
