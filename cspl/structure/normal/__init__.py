"""The normal form: passes that keep every solution, and leave one spelling where a model has the choice of many."""
