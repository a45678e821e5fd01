"""The built-in functions and methods. `table.py` lists them all; a model can call nothing else."""
