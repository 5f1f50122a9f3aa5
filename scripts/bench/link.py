"""From rows to clusters, file to CSV, against polars and SciPy."""

import filecmp

from bench.harness import Bench, check_same, command, script
from bench.workloads import workload

EVENT_KEYS = "user_id,email,phone,device"


def measure(bench: Bench) -> None:
    ours_out, peer_out = bench.folder / "linked.csv", bench.folder / "linked-peer.csv"
    for name, id_, keys, target, megabytes in (
        ("buckets.parquet", "doc", "band+hash", 2, 800),
        ("events.csv", "event_id", EVENT_KEYS, 4, 500),
    ):
        path = workload(bench, name)
        ours, peer = bench.race(
            command("link", path, "--id", id_, "--keys", keys, "-o", ours_out),
            script("python_route", "link", path, id_, keys, peer_out),
        )
        check_same("the clusters", filecmp.cmp(ours_out, peer_out, shallow=False), True)
        bench.faster(f"`{path.stem}`, against the Python route", ours.seconds, peer.seconds, target)
        basis = f"against {peer.peak_bytes / 1e6:,.0f} MB"
        bench.report(f"`{path.stem}`, memory", ours.peak_bytes / 1e6, " MB", basis, most=megabytes)

    asked = "--id", "event_id", "--keys", EVENT_KEYS, "-o", ours_out
    tenth, placeholder = (workload(bench, f"events-{x}.csv") for x in ("tenth", "placeholder"))
    small, shared, plain, limited, named = bench.race(
        command("link", tenth, *asked),
        command("link", placeholder, *asked),
        command("link", path, *asked),
        command("link", path, *asked, "--max-records", 8),
        command("link", path, *asked, "--previous", peer_out),
    )
    check_same("the names", filecmp.cmp(ours_out, peer_out, shallow=False), True)
    bench.slower("`events` with `--previous`, against without", named.seconds, plain.seconds, 2)
    bench.slower("with `--max-records`", limited.seconds, plain.seconds, 2)
    bench.slower("with one device on every row", shared.seconds, plain.seconds, 1)
    bench.slower("against a tenth of the rows", plain.seconds, small.seconds, 12)
