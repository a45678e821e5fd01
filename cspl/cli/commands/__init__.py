"""The commands, one to a module, which group.py lists. Each imports a large part of cspl only when it runs."""
