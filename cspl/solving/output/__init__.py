"""A result as JSON, for the command line and for `Result.to_json` alike."""
