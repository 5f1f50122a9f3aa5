"""Every job, from which the library's names, the commands and the help all come.

A job NAME is the package `pcgraph.NAME`, and its command is `pcgraph.cli._commands.NAME`.
"""

from typing import NamedTuple


class Job(NamedTuple):
    summary: str
    names: str = ""  # What it adds to `pcgraph`. With none, its package is the name.


JOBS = {
    "info": Job("take a first look at a graph's file", "Description describe"),
    "cc": Job(
        "find the connected components of a graph", "Components connected_components components_at"
    ),
    "link": Job("cluster the records that share a value, such as an address", "link"),
    "scc": Job("find the strongly connected components", "strong_components"),
    "pagerank": Job("rank the vertices of a graph", "PageRank pagerank"),
    "betweenness": Job(
        "rank vertices by the paths through them",
        "Betweenness betweenness EdgeBetweenness edge_betweenness",
    ),
    "closeness": Job("rank vertices by how near the others are", "Closeness closeness"),
    "eigenvector": Job("rank vertices by the ranks that point to them", "Eigenvector eigenvector"),
    "sssp": Job("find shortest paths from one or more sources", "ShortestPaths shortest_paths"),
    "distances": Job("find the distances between many vertices", "DistanceMatrix distance_matrix"),
    "diameter": Job(
        "measure the longest and the typical distance", "PathLengths diameter path_lengths"
    ),
    "order": Job(
        "put the vertices in an order that every edge follows", "TopologicalOrder topological_order"
    ),
    "communities": Job("divide a graph into communities", "Communities communities modularity"),
    "kcore": Job("find the core number of each vertex", "Cores core_numbers"),
    "triangles": Job("count triangles, and measure clustering", "Triangles triangles"),
    "bridges": Job("find the edges and vertices that hold a graph together", "Bridges bridges"),
    "forest": Job("find a minimum or maximum spanning forest", "spanning_forest"),
    "clique": Job("find a maximum clique", "Clique max_clique"),
    "convert": Job("write a graph in another format", "write_graph"),
    "generate": Job("make a random graph"),
    "maze": Job("make a maze: a random spanning tree"),
    "life": Job("run the Game of Life, on a torus or a graph"),
    "puzzle": Job("solve the 8-puzzle or the 15-puzzle in the fewest moves"),
}
