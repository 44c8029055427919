"""Refined's fit, with many weak terms, shrunk, and products of terms.

This is not the paper's method. `fitted.py` is the recipe.
"""
