"""`python -m ddbound` is the `ddbound` command."""

import sys

from ddbound.cli import main

if __name__ == "__main__":
    sys.exit(main())
