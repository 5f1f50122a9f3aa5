"""Build a command's argument parser, with the options that every command has."""

import argparse
import os
import re
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NoReturn

from pcgraph.core._errors import UsageError, check_choice

READING_GROUP = "reading the graph"
# Every command's help describes these reading options, and only names the others.
EVERYDAY_READING = {"columns", "weight_column", "where", "missing", "vertices"}
# Few people need these options, so the help puts them last.
TUNING = {
    *("threads", "memory_limit", "mpi", "algorithm", "format", "delta", "heuristic"),
    *("tolerance", "iterations", "max_iterations"),
    *("union_find", "linking", "path_compression", "split", "cutoff", "topology"),
}
# Where MPICH and its kin, Open MPI, and Slurm's srun put a process's rank and the number of ranks.
LAUNCHER_VARIABLES = (
    ("PMI_RANK", "PMI_SIZE"),
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
)


class _Formatter(argparse.RawDescriptionHelpFormatter):
    """To find the terminal's width, argparse would import shutil for every option that is added."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, width=80)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Before Python 3.14, argparse takes -1e3 and -5,0,5 for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def format_help(self) -> str:
        formatter = argparse.RawDescriptionHelpFormatter(self.prog, max_help_position=28)
        formatter.add_usage(self.usage, [], [])
        formatter.add_text(self.description)
        for title, actions in self._sections().items():
            named = []
            if title == READING_GROUP and self.prog != "pcgraph info":
                named = [action for action in actions if action.dest not in EVERYDAY_READING]
            formatter.start_section(title)
            formatter.add_arguments(action for action in actions if action not in named)
            if named:
                formatter.add_text(_only_named(named))
            formatter.end_section()
        formatter.add_text(self.epilog)
        return formatter.format_help()

    def _sections(self) -> dict[str, list[argparse.Action]]:
        """Order the options by how many people need them: the input and output come first."""
        shown = [
            (group.title or "", action)
            for group in self._action_groups
            for action in group._group_actions
            if action.help != argparse.SUPPRESS and action.dest != "help"
        ]
        first = [a for _, a in shown if not a.option_strings or a.dest in ("output", "json")]
        last = [action for _, action in shown if action.dest in TUNING]
        sections = {"options": [*first]}
        for title, action in shown:
            if action not in first + last:
                sections.setdefault(title, []).append(action)
        return {**sections, "tuning": last}

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See {self.prog} --help.")

    def parse_command_line(self, words: Sequence[str]) -> argparse.Namespace:
        # Intermixed parsing lets files come on either side of an option.
        return self.parse_intermixed_args(words)

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None:
            name = action.option_strings[-1] if action.option_strings else action.dest
            check_choice(name, value, list(action.choices))


def _only_named(actions: list[argparse.Action]) -> str:
    """Name options whose descriptions would bury a command's own."""
    import textwrap

    flags = " ".join(action.option_strings[0] for action in actions)
    return textwrap.fill(
        f"`pcgraph info --help` also describes {flags}", 76, break_on_hyphens=False
    )


def build_parser(name: str, summary: str, command: ModuleType) -> Parser:
    examples = "\n".join(f"  {line}" for line in command.EXAMPLES.strip().splitlines())
    parser = Parser(
        prog=f"pcgraph {name}",
        usage=f"pcgraph {name} {getattr(command, 'USAGE', '[FILE ...] [options]')}",
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"examples:\n{examples}",
        formatter_class=_Formatter,
        allow_abbrev=False,  # An abbreviation would break when a later release adds an option.
    )
    command.add_arguments(parser)
    group = parser.add_argument_group("common options")
    group.add_argument("-o", "--output", metavar="FILE", help=command.OUTPUT_HELP)
    group.add_argument("--json", action="store_true", help="print the summary as JSON")
    group.add_argument("--threads", type=int, metavar="N", help="default: every usable core")
    group.add_argument("--strict", action="store_true", help="make any warning an error")
    noise = group.add_mutually_exclusive_group()
    noise.add_argument("-q", "--quiet", action="store_true", help="no notes or progress bar")
    noise.add_argument("-v", "--verbose", action="store_true", help="report each phase")
    return parser


def launched_as() -> tuple[int, int]:
    """Return this process's rank and the number of ranks, without starting MPI."""
    for names in LAUNCHER_VARIABLES:
        rank, size = (os.environ.get(name, "") for name in names)
        if rank.isdecimal() and size.isdecimal():
            return int(rank), int(size)
    return 0, 1
