"""Which points a figure shows, its words, its drawing, and the tables of L."""
