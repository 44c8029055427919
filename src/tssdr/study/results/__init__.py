"""Rows on disk, their summaries, and replay."""
