"""Reading and validating a study's configuration."""
