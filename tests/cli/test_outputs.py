"""An output holds what its name says, whole, or the command fails."""

import json
import os
import resource
import select
import signal
import subprocess
import sys

import pytest

from support import SAMPLES, child_environment

SOCIAL = SAMPLES / "social.el"
UNBUFFERED = child_environment(PYTHONUNBUFFERED="1")


def command(*words):
    return [sys.executable, "-m", "pcgraph", *map(str, words)]


@pytest.fixture
def chain(tmp_path):
    (tmp_path / "chain.el").write_text("".join(f"{i} {i + 1}\n" for i in range(60_000)))
    return tmp_path / "chain.el"


@pytest.mark.parametrize("is_blocking", [True, False])
def test_unbuffered_output_survives_a_stop_and_continue(chain, is_blocking):
    with subprocess.Popen(
        command("cc", chain, "-q", "-o", "-"),
        stdout=subprocess.PIPE,
        pipesize=4096,
        env=UNBUFFERED,
        preexec_fn=lambda: os.set_blocking(1, is_blocking),
    ) as job:
        select.select([job.stdout], [], [], 60)
        job.send_signal(signal.SIGSTOP)  # As Ctrl-Z does, or a batch system's suspend.
        os.waitpid(job.pid, os.WUNTRACED)
        job.send_signal(signal.SIGCONT)
        rows = job.stdout.read().count(b"\n")
    assert (job.returncode, rows) == (0, 60_001)


@pytest.mark.parametrize("words", [("-o", "-"), ("--json",)], ids=["rows", "summary"])
@pytest.mark.capped
def test_unbuffered_output_that_is_cut_short_is_an_error(words, tmp_path):
    with open(tmp_path / "out", "wb") as out:
        done = subprocess.run(
            command("cc", SOCIAL, *words),
            stdout=out,
            stderr=subprocess.PIPE,
            env=UNBUFFERED,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
        )
    assert done.returncode == 1
    assert b"File too large" in done.stderr


@pytest.mark.parametrize(
    "name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev/../dev/fd/1", "link"]
)
def test_any_name_for_standard_output_is_a_dash(name, cli):
    os.symlink("/dev/stdout", "link")
    dash, named = (cli("cc", SOCIAL, "-q", "-o", each) for each in ("-", name))
    assert (named, dash.out.count("\n")) == (dash, 200)
    assert cli("cc", SOCIAL, "-o", name, "--sizes", "-").status == 2


@pytest.mark.parametrize("name", ["/proc/self/fd/1", "log"])
def test_appending_to_standard_output_keeps_what_was_there(name, cli, tmp_path):
    (tmp_path / "log").write_text("old\n")
    with open("log", "ab") as log:
        subprocess.run(command("cc", SOCIAL, "-o", name), stdout=log, env=UNBUFFERED, check=True)
    assert (tmp_path / "log").read_text() == "old\n" + cli("cc", SOCIAL, "-o", "-").out


def test_another_descriptor_is_written_from_where_it_stands(cli, tmp_path):
    with open("log", "wb", buffering=0) as log:
        log.write(b"before\n")
        assert cli("cc", SOCIAL, "-o", f"/proc/self/fd/{log.fileno()}").status == 0
        log.write(b"after\n")
    rows = cli("cc", SOCIAL, "-o", "-").out
    assert (tmp_path / "log").read_text() == f"before\n{rows}after\n"
    with open("log", "rb") as log:
        result = cli("cc", SOCIAL, "-o", f"/dev/fd/{log.fileno()}")
    assert (result.status, result.err.count("\n")) == (1, 1)


@pytest.mark.parametrize("flag", ["-o", "--sizes"])
@pytest.mark.parametrize(
    "name", ["r.png", "r.XLSX", "r.zip", "r.csv.lz4", "r.tar.gz", "r.parquet.gz", "r.graphml"]
)
def test_a_name_that_promises_another_format_is_refused_before_the_work(flag, name, cli):
    result = cli("cc", "missing.el", flag, name)
    assert (result.status, os.listdir()) == (2, [])
    assert name in result.err


def test_a_graph_is_not_written_under_the_name_of_an_archive(cli):
    assert cli("convert", SOCIAL, "--to", "csv", "-o", "g.zip").status == 2


def test_a_name_that_promises_nothing_holds_plain_lines(cli, tmp_path):
    assert cli("cc", SOCIAL, "-o", "run.2").status == 0
    assert (tmp_path / "run.2").read_text() == cli("cc", SOCIAL, "-o", "-").out


def test_a_result_named_json_is_json(cli, tmp_path):
    top = cli("pagerank", SAMPLES / "follows.csv", "-o", "r.json", "--json").json["top"][0]
    rows = json.loads((tmp_path / "r.json").read_text())
    assert len(rows) == 80
    assert max(rows, key=lambda row: row["score"]) == {"id": top[0], "score": top[1]}
