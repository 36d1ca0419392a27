"""`python -m hangard` is the `hangard` command."""

from hangard.cli import main

if __name__ == "__main__":
    main()
