"""`python -m actuproof`."""

from actuproof.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
