"""U_q(gl): what the rule file cannot say about it."""
