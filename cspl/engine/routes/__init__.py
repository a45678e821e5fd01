"""The search for routes: ruin and recreate, on the tables and rules of a `Routing`."""
