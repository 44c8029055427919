"""The paper's claims as tests on the results."""
