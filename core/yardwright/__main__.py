"""`python -m yardwright`."""

from yardwright.cli import main

if __name__ == "__main__":
    main()
