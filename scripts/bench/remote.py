"""A graph in an S3 server on loopback: read where it is, against downloading it first."""

import json
import tempfile
from pathlib import Path

from bench.harness import Bench, Timing, check_same, command, script
from bench.seaweed import BUCKET, client, find_weed, s3_server
from bench.workloads import workload


def measure(bench: Bench) -> None:
    if (weed := find_weed()) is None:
        print("| Left out, since SeaweedFS's `weed` is not on the PATH | | | |")
        return
    path = workload(bench, "social.el")
    url = f"s3://{BUCKET}/{path.name}"
    with s3_server(weed) as endpoint, tempfile.TemporaryDirectory(dir=bench.folder) as folder:
        client(endpoint).put_file(str(path), url)
        copy = Path(folder, path.name)

        def download_and_run() -> Timing:
            copy.unlink(missing_ok=True)
            download, job = script("download", url, copy)(), command("cc", copy)()
            peak = max(download.peak_bytes, job.peak_bytes)
            return Timing(download.seconds + job.seconds, job.result, peak)

        ours, peer = bench.race(command("cc", url), download_and_run)
    for key in ("edges", "components", "largest"):
        check_same(key, json.loads(ours.result)[key], json.loads(peer.result)[key])
    bench.slower("social.el from S3, against downloading it first", ours.seconds, peer.seconds, 1)
    basis = f"downloading it first: {peer.peak_bytes / 1e6:,.0f} MB"
    bench.report("social.el from S3, peak memory", ours.peak_bytes / 1e6, " MB", basis, most=300)
