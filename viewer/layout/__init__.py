"""Where each variable and constraint lies, and which pixel that is."""
