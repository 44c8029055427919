"""The paper's five methods and their kin. Rows are times; directions are a matrix's rows.

The modules here read like the paper. `fast/` gives the same numbers from compiled code.
"""
