"""A cell and a replicate in, rows out. An edit here reruns the methods that import the file."""
