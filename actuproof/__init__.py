"""Prove, typeset and compile actuarial formulas."""
