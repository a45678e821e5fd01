"""What editors need: a language server, and a lexer for Pygments."""
