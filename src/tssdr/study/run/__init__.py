"""What Snakemake sees: the plan, its jobs, hashes and estimates."""
