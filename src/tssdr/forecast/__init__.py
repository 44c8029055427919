"""Rolling forecasts, on arrays.

Window w holds rows w to w + length - 1, and forecasts row w + length, unless a `Schedule` says
otherwise.
"""
