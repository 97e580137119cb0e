"""`python -m iam` is the `iam` command."""

from iam.cli import launch

if __name__ == "__main__":
    launch()
