# Typed parallel loops. Cython has no templates, so a module names its task class, or a fused type
# of several, `Task`, and then includes this file. The compiler checks each step against its task.
# The counts are untyped because Cython converts no Python argument of a fused function.

from libc.stdint cimport int64_t

from pcgraph.core._scheduler cimport Team, member_fn, run_ranges, run_team, step_fn


cdef inline int parallel_for(Task task, void (*step)(Task, int64_t, int64_t, int) noexcept nogil,
                             count, grain, threads) except -1:
    """Call `step(task, start, stop, worker)` on ranges of `grain` that cover 0..count-1."""
    return run_ranges(<step_fn>step, <void*>task, count, grain, threads)


cdef inline int parallel_team(Task task, void (*member)(Task, Team*, int) noexcept nogil,
                              threads) except -1:
    """Call `member(task, team, worker)` once on each of up to `threads` live threads."""
    return run_team(<member_fn>member, <void*>task, threads)
