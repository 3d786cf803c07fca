import argparse
from pathlib import Path

from .report import write_report


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="zturbo_analysis", description="Writes report.md and figures/ beside the records."
    )
    parser.add_argument("folder", type=Path, help="the folder that holds NAME.h5")
    try:
        print(write_report(parser.parse_args().folder))
    except (OSError, ValueError) as error:
        parser.exit(2, f"zturbo_analysis: {error}\n")


if __name__ == "__main__":
    main()
