"""Lists that depend on list variables. A loop over one is expanded once, and becomes one term: see `walks`."""
