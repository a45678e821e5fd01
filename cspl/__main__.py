"""`python -m cspl` is the `cspl` command."""

from cspl.cli import main

if __name__ == "__main__":
    main()
