"""Run SeaweedFS as an S3 server that only this machine can reach. The tests use it too."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from http.client import HTTPConnection
from pathlib import Path

HOST, BUCKET = "127.0.0.1", "lake"
KEY, SECRET = "dummy-key", "dummy-secret"
_PARTS = ("master", "volume", "filer", "s3")
_PORTS = [f"{part}.port{kind}" for part in _PARTS for kind in ("", ".grpc")]


def find_weed() -> str | None:
    """Look on the PATH, and then where .ci/run installs it."""
    installed = Path(__file__).resolve().parents[2] / ".venv/seaweedfs/bin"
    return shutil.which("weed") or shutil.which("weed", path=installed)


def environment(endpoint: str) -> dict[str, str]:
    """Return the variables that send an S3 client to this endpoint, and keep it from any other."""
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ENDPOINT_URL_S3": endpoint,
        "AWS_ACCESS_KEY_ID": KEY,
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "NO_PROXY": HOST,
    }


@contextlib.contextmanager
def s3_server(weed: str) -> Iterator[str]:
    """Yield the endpoint of a server with one empty bucket. `environment` is set meanwhile."""
    from unittest.mock import patch

    ports = dict(zip(_PORTS, _free_ports(len(_PORTS)), strict=True))
    endpoint = f"http://{HOST}:{ports['s3.port']}"
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, environment(endpoint)):
        keys = [{"accessKey": KEY, "secretKey": SECRET}]
        user = {"name": "dummy", "credentials": keys, "actions": ["Admin", "Read", "Write", "List"]}
        Path(folder, "s3.json").write_text(json.dumps({"identities": [user]}))
        settings = ports | {
            "dir": folder,
            "ip": HOST,  # The default is the machine's outward address.
            "ip.bind": HOST,
            "master.telemetry": "false",
            "master.peers": "none",  # Spares the wait for an election.
            "master.volumeSizeLimitMB": 1024,
            "volume.max": 32,
            "filer.localSocket": f"{folder}/filer.sock",
            "s3": "true",
            "s3.config": f"{folder}/s3.json",
            "s3.localSocket": f"{folder}/s3.sock",
            "s3.port.iceberg": 0,
        }
        words = [weed, "server", *(f"-{name}={value}" for name, value in settings.items())]
        with (
            open(Path(folder, "log"), "w+") as log,
            subprocess.Popen(words, cwd=folder, stdout=log, stderr=log) as server,
        ):
            try:
                _wait_for(server, ports, Path(log.name))
                client(endpoint).mkdir(BUCKET)
                yield endpoint
            finally:
                server.kill()
                for part in _PARTS:  # It has no option for where these go.
                    name = f"/tmp/seaweedfs-{part}-grpc-{ports[f'{part}.port.grpc']}.sock"
                    Path(name).unlink(missing_ok=True)


def client(endpoint: str):
    import s3fs

    return s3fs.S3FileSystem(
        endpoint_url=endpoint, key=KEY, secret=SECRET, use_listings_cache=False
    )


def _free_ports(count: int) -> list[int]:
    with contextlib.ExitStack() as stack:
        held = [stack.enter_context(socket.create_server((HOST, 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in held]


def _wait_for(server: subprocess.Popen, ports: dict[str, int], log: Path) -> None:
    """Wait until S3 listens, and the master has somewhere to put an object."""
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        master = HTTPConnection(HOST, ports["master.port"])
        with contextlib.suppress(OSError), contextlib.closing(master):
            socket.create_connection((HOST, ports["s3.port"])).close()
            master.request("GET", "/dir/status")
            if json.load(master.getresponse()).get("Topology", {}).get("Free"):
                return
        time.sleep(0.1)
    raise RuntimeError(f"SeaweedFS did not start:\n{log.read_text()[-2000:]}")
