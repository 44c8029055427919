"""What every method's forecasts share: windows, least squares, splines and scores.

Window w holds rows w to w + length - 1, and forecasts row w + length, unless a `Schedule` says
otherwise.
"""
