"""What a run says before it starts. What it finds on disk decides nothing."""
