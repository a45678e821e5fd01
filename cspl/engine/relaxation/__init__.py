"""The linear relaxation of a flat model. Floats only advise: every bound and cut is redone in integers."""
