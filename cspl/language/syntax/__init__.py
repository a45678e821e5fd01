"""From text to the syntax tree, by Lark."""
