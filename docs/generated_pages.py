"""A Sphinx extension that fills in the pages whose text lives elsewhere.

The references come from the docstrings and the parsers. The front page, the changelog and the
guide for contributors are files at the top of the repository.
"""

import argparse
import importlib
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import pcgraph
from pcgraph._jobs import JOBS
from pcgraph.cli._parser import build_parser

ROOT = Path(__file__).resolve().parent.parent
TOP_PAGES = {"index": "README.md", "changelog": "CHANGELOG.md", "contributing": "CONTRIBUTING.md"}
# Groups of flags that many commands have, and the page that describes each.
SHARED_FLAGS = {
    "reading the graph": "[reading options](reading-options.md)",
    "changing the graph, in this order": (
        "[options that change the graph](reading-options.md#changing-the-graph)"
    ),
    "common options": "[common options](commands.md#options-of-every-command)",
}
# Docstrings link to these headings by label.
LABELS = {"## Reading options": "reading-options", "### Model options": "model-options"}


def setup(app: Any) -> None:
    app.connect("source-read", fill_in)


def fill_in(app: Any, page: str, source: list[str]) -> None:
    text = source[0]
    if page in TOP_PAGES:
        contents = text.partition("```{toctree}")
        text = (ROOT / TOP_PAGES[page]).read_text().replace("](docs/", "](")
        text += "\n" + "".join(contents[1:])
    elif page == "api":
        text += "\n".join(python_reference())
    elif page == "command-reference":
        text += "\n".join(line for name in JOBS for line in command_reference(name))
    for name, file in TOP_PAGES.items():
        text = re.sub(rf"\]\((\.\./)?{file}", f"]({name}.md", text)
    for heading, label in LABELS.items():
        text = re.sub(rf"(?m)^{heading}$", f"({label})=\n{heading}", text)
    source[0] = text.replace("](LICENSE)", "](../LICENSE)")


def python_reference() -> Iterator[str]:
    of_jobs = {name for job in JOBS.values() for name in job.names.split()}
    others = [name for name in pcgraph.__all__ if name not in of_jobs and name not in JOBS]
    documented: dict[object, str] = {}
    for name, job in JOBS.items():
        module = pcgraph if job.names else getattr(pcgraph, name)
        yield f"\n## {job.summary[0].upper()}{job.summary[1:]}\n"
        yield from describe_names(module, job.names.split() or module.__all__, documented)
    yield "\n## Graphs, building blocks and errors\n"
    yield from describe_names(pcgraph, others, documented)


def describe_names(
    module: ModuleType, names: list[str], documented: dict[object, str]
) -> Iterator[str]:
    """Describe functions, and then classes. A method that classes share is described once."""
    yield f"```{{eval-rst}}\n.. currentmodule:: {module.__name__}\n"
    for name in sorted(names, key=lambda name: inspect.isclass(getattr(module, name))):
        thing = getattr(module, name)
        if not inspect.isclass(thing):
            yield f".. autofunction:: {name}\n"
            continue
        is_made_by_users = "\nParameters\n" in inspect.getdoc(thing)
        yield f".. autoclass:: {name}{'' if is_made_by_users else '()'}\n"
        shared = []
        for member, value in inspect.getmembers_static(thing):
            is_property = isinstance(value, property | cached_property)
            is_method = isinstance(value, FunctionType | classmethod | staticmethod)
            if member.startswith("_") or not (is_property or is_method):
                continue
            if value in documented:
                shared.append(f"`~{documented[value]}`")
            else:
                documented[value] = f"{module.__name__}.{name}.{member}"
                yield f"   .. auto{'property' if is_property else 'method'}:: {member}\n"
        if shared:
            yield f"   It also has {', '.join(shared)}.\n"
    yield "```"


def command_reference(name: str) -> Iterator[str]:
    command = importlib.import_module(f"pcgraph.cli._commands.{name}")
    parser = build_parser(name, JOBS[name].summary, command)
    yield f"\n## {name}\n\n{parser.description}\n\n```text\n{parser.usage}\n```\n"
    yield "| Option | Meaning |\n|---|---|"
    shared = []
    for group in parser._action_groups:
        if group.title in SHARED_FLAGS:
            shared.append(f"the {SHARED_FLAGS[group.title]}")
        for action in group._group_actions:
            is_own = group.title not in SHARED_FLAGS or action.dest == "output"
            if is_own and action.dest != "help" and action.help != argparse.SUPPRESS:
                yield table_row(parser, action)
    yield f"\nIt also takes {' and '.join(shared)}.\n\n```sh\n{command.EXAMPLES.strip()}\n```"


def table_row(parser: argparse.ArgumentParser, action: argparse.Action) -> str:
    formatter = parser._get_formatter()
    spelling = ", ".join(action.option_strings)
    if action.nargs != 0:
        spelling += " " + formatter._format_args(action, action.dest.upper())
    spelling = spelling.strip().replace(",", ", " if action.choices else ",").replace("|", r"\|")
    meaning = re.sub(r"[|*<\[]", r"\\\g<0>", formatter._expand_help(action))
    meaning = re.sub(r"--[a-z][\w-]*", r"`\g<0>`", meaning)
    return f"| `{spelling}` | {meaning[0].upper()}{meaning[1:]} |"
