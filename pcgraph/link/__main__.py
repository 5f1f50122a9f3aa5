from pcgraph.cli._main import main

main("link")
