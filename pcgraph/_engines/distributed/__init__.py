"""The ranks of an MPI job: who owns which vertices, and the exchanges among them."""
