"""What Snakemake sees: the plan, its jobs and hashes, and what a run says before it starts."""
