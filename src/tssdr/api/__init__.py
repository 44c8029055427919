"""What users call: checked arguments, labelled results, summaries and plots.

Numba, pandas and matplotlib are imported where they are used, to keep `import tssdr` quick.
"""
