"""The --plot option."""

import argparse


def add_plot_option(parser: argparse.ArgumentParser, subject: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"draw {subject}: .png, .svg or .pdf")
    parser.set_defaults(more_outputs=(*(parser.get_default("more_outputs") or ()), "plot"))
