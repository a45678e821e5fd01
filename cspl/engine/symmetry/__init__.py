"""Of solutions that differ only by interchangeable values or rows, one will do. Never used for listing or counting."""
