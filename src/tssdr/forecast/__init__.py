"""Rolling one-step forecasts, on arrays.

Window w holds rows w to w + length - 1, and forecasts row w + length.
"""
