"""`python -m kyusui`."""

import sys

from kyusui.cli import main

if __name__ == "__main__":
    sys.exit(main())
