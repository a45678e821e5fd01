"""Routes: which stops there are, which vehicles, and what is carried, timed and paid along the way."""
