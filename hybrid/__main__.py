"""`python -m hybrid`, the same program as `hvrp`."""

from hybrid.cli import main

if __name__ == "__main__":
    main()
