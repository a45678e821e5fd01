"""The Lark grammar of `.csp` files."""
