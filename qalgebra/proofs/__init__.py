"""Claims, the provers that decide them, and verdicts."""
