"""The `tssdr` command."""
