"""The simulation study, a folder for each step of the data. Imports point to earlier steps."""
