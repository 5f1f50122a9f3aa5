"""The --plot option."""

import argparse


def add_plot_option(parser: argparse.ArgumentParser, subject: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"draw {subject}: .png, .svg or .pdf")
    parser.set_defaults(more_outputs=(*(parser.get_default("more_outputs") or ()), "plot"))


def check_result_files(args: argparse.Namespace) -> None:
    """Refuse a plot of an unknown kind, or a missing library, before the work starts."""
    if args.plot is not None:
        from pcgraph.plots._figures import import_matplotlib, picture_format

        picture_format(args.plot)
        import_matplotlib()
