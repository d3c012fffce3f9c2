"""`python -m fragcat`."""

from fragcat.cli import main

main()
