"""Make the sample graphs and tables from a seed: python scripts/make_samples.py [GRAPHS_FOLDER]"""

import itertools
import random
import sys
from collections.abc import Iterable
from pathlib import Path

from scipy.sparse import block_diag

from pcgraph import Graph, generate, write_graph

SEED = 1
COMMUNITIES = (160, 24, 12, 4)
MOODS = ["brisk", "calm", "dusty", "eager", "mellow", "quiet", "rusty", "sunny"]
CREATURES = ["badger", "crane", "gecko", "heron", "lynx", "moth", "newt", "otter", "wren", "yak"]
HANDLES = [f"{mood}_{creature}" for mood, creature in itertools.product(MOODS, CREATURES)]


def make_social(folder: Path) -> None:
    parts = [
        generate.rmat(size, num_edges=5 * size, connected=True, seed=SEED).to_scipy()
        for size in COMMUNITIES
    ]
    follows = Graph.from_edges(*block_diag(parts, "coo").coords)
    for name in ("social.el", "social.el.gz", "social.npz"):
        write_graph(follows, folder / name, simplify=True)
    for name in ("social.csr", "social.csc", "social.coo"):
        write_graph(follows, folder / name, simplify=True, undirected=True)
    write_graph(follows, folder / "social.ligra", to="ligra", simplify=True)


def make_generated(folder: Path) -> None:
    def make(model: str, name: str, **options: object) -> None:
        generate.write(model, folder / name, connected=True, seed=SEED, **options)

    make("lattice", "roads.gr", width=30, height=20, density=0.8, max_weight=99)
    make("lattice", "mesh.graph", width=12, height=8)
    make("erdos-renyi", "flights.wel", num_vertices=40, num_edges=160, max_weight=900)
    make("erdos-renyi", "trade.tsv", num_vertices=30, num_edges=90, max_weight=50)
    make("erdos-renyi", "random.mtx", num_vertices=50, density=0.3, undirected=True)
    make("erdos-renyi", "dense.txt", to="matrix", num_vertices=20, density=0.35, max_weight=9)


def make_formatted(folder: Path) -> None:
    """Text ids, and the formats that pcgraph reads but does not write."""
    follows = edges_of(generate.rmat(len(HANDLES), num_edges=400, connected=True, seed=SEED))
    rows = (f"{HANDLES[a]},{HANDLES[b]}" for a, b in follows)
    write_lines(folder / "follows.csv", ["source,target"], rows)

    size = 12
    club = edges_of(generate.erdos_renyi(size, num_edges=24, connected=True, seed=SEED))
    numbered = [f"{a + 1} {b + 1}" for a, b in club]
    header = ["% asym unweighted", f"% {len(club)} {size} {size}"]
    write_lines(folder / "club.konect", header, numbered)
    labels = [f'{vertex + 1} "{HANDLES[7 * vertex]}"' for vertex in range(size)]
    write_lines(folder / "club.net", [f"*Vertices {size}"], labels, ["*Arcs"], numbered)
    lists = ([vertex, *(b for a, b in club if a == vertex)] for vertex in range(size))
    write_lines(folder / "club.adjlist", (" ".join(map(str, row)) for row in lists))


def make_events(folder: Path) -> None:
    """Visits that show some of a person's marks. A few have a placeholder for their device."""
    draw, rows = random.Random(SEED).random, []
    for event in range(1, 301):
        who = int(draw() * len(HANDLES))
        device = "unknown" if draw() < 0.1 else f"d{2 * who + (draw() < 0.5):03}"
        marks = (f"{1000 + who}", 0.3), (f"{HANDLES[who]}@example.com", 0.5), (device, 0.9)
        rows.append(",".join([str(event), *(mark * (draw() < chance) for mark, chance in marks)]))
    write_lines(folder / "events.csv", ["event_id,user_id,email,device"], rows)


def edges_of(graph: Graph) -> list[tuple[int, int]]:
    entries = graph.to_scipy().tocoo()
    return sorted(set(zip(entries.row.tolist(), entries.col.tolist(), strict=True)))


def write_lines(path: Path, *sections: Iterable[str]) -> None:
    path.write_bytes("".join(f"{line}\n" for line in itertools.chain(*sections)).encode())


def main() -> None:
    default = Path(__file__).resolve().parent.parent / "sample_graphs"
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else default
    folder.mkdir(parents=True, exist_ok=True)
    make_social(folder)
    make_generated(folder)
    make_formatted(folder)
    if folder == default:
        make_events(default.with_name("sample_tables"))


if __name__ == "__main__":
    main()
