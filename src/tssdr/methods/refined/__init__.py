"""Projection pursuit regression (Friedman and Stuetzle, 1981) over lags, started from TSSH.

This is not the paper's method. `search.py` is the recipe, and `model.py` what it searches over.
"""
