"""The simulation study. Data runs one way: sources, rows, summaries, then figures and claims."""
