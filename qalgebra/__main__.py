"""`python -m qalgebra`."""

from qalgebra.cli.main import main

if __name__ == "__main__":
    main()
