"""The paper's claims as tests on the results, and the report on them."""
