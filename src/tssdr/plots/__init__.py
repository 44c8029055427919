"""One function for each kind of figure. They take arrays and words, and know of no study."""
