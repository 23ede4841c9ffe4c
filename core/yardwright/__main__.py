"""`python -m yardwright`."""

from yardwright.cli.main import main

if __name__ == "__main__":
    main()
