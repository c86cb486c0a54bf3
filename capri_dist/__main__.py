"""`python -m capri_dist` is the `capri` command."""

from capri_dist.cli.main import main

if __name__ == "__main__":
    main()
