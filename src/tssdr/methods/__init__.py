"""Every method, on arrays: a folder for each family, behind `interface.py`, in `catalog.py`."""
