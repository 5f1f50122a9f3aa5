# The threads that help a caller, and how they share the cores with other programs.
#
# Each helper has a seat. The caller invites it, and later withdraws an invitation that was not
# taken, so it never waits for a thread that has no core. Whoever waits yields, and soon sleeps.
# Once threads are seen to queue for cores, fewer helpers are invited to short work.

from libc.stdio cimport sscanf
from libc.stdlib cimport calloc, free
from libc.string cimport memset
from posix.fcntl cimport O_CLOEXEC, O_RDONLY, open as open_file
from posix.time cimport CLOCK_THREAD_CPUTIME_ID
from posix.unistd cimport close, read

from pcgraph.core._atomics cimport load64, store64, swap_if32


cdef extern from "<pthread.h>" nogil:
    ctypedef size_t pthread_t
    ctypedef struct pthread_attr_t:
        pass
    ctypedef struct pthread_mutex_t:
        pass
    ctypedef struct pthread_cond_t:
        pass
    pthread_t pthread_self()
    bint pthread_equal(pthread_t one, pthread_t other)
    int pthread_create(pthread_t* thread, const pthread_attr_t* settings,
                       void* (*start)(void*) noexcept nogil, void* argument)
    int pthread_detach(pthread_t thread)
    int pthread_attr_init(pthread_attr_t* settings)
    int pthread_attr_setstacksize(pthread_attr_t* settings, size_t size)
    int pthread_attr_destroy(pthread_attr_t* settings)
    int pthread_mutex_init(pthread_mutex_t* mutex, void* settings)
    int pthread_mutex_lock(pthread_mutex_t* mutex)
    int pthread_mutex_unlock(pthread_mutex_t* mutex)
    int pthread_cond_init(pthread_cond_t* condition, void* settings)
    int pthread_cond_wait(pthread_cond_t* condition, pthread_mutex_t* mutex)
    int pthread_cond_broadcast(pthread_cond_t* condition)


cdef enum:
    MOST_THREADS = 1024
    # The states of a seat, and a bit that is set while someone sleeps until the state changes.
    IDLE = 0
    INVITED = 1
    WORKING = 2
    AWAITED = 4

cdef double SPIN_SECONDS = 5e-4  # Longer than the Python between two loops, and than waking up.
cdef double GAUGE_SECONDS = 8e-3  # A few of the system's time slices.
cdef double LEAST_DELAY_SECONDS = 2e-3
cdef int64_t CALM_MILLISECONDS = 100


# What the system had counted for a thread, when it was last asked.
cdef struct Gauge:
    pthread_t thread
    double asked_at, running, queueing


cdef struct Seat:
    int32_t state
    int worker
    void* work
    void (*take)(void* work, int worker) noexcept nogil
    pthread_mutex_t mutex
    pthread_cond_t changed
    char padding[64]


# A caller takes a whole pool, so callers on several threads never wait for one another.
cdef struct Pool:
    Pool* next_spare
    Gauge gauge  # The caller's.
    int size  # With the caller, which is worker 0 and has no seat.
    Seat* seats[MOST_THREADS]


cdef Pool* spare_pools = NULL  # The GIL guards the list.
cdef int largest_team = MOST_THREADS
cdef bint heeds_crowding = True
cdef int64_t crowded_at = 0  # In milliseconds.
cdef int32_t threads_when_crowded = MOST_THREADS


cdef Pool* take_pool(int size, size_t stack_size) except NULL:
    """It may be smaller than was asked, where there is a limit on threads or on address space."""
    global spare_pools
    cdef Pool* pool = spare_pools if spare_pools != NULL else <Pool*>calloc(1, sizeof(Pool))
    if pool == NULL:
        raise MemoryError
    spare_pools, pool.size = pool.next_spare, max(pool.size, 1)
    while pool.size < size and start_helper(pool, stack_size):
        pool.size += 1
    return pool


cdef void return_pool(Pool* pool) noexcept:
    global spare_pools
    pool.next_spare, spare_pools = spare_pools, pool


cdef bint start_helper(Pool* pool, size_t stack_size) noexcept:
    cdef pthread_attr_t settings
    cdef pthread_t thread
    cdef Seat* seat = <Seat*>calloc(1, sizeof(Seat))
    if seat == NULL:
        return False
    pool.seats[pool.size], seat.worker = seat, pool.size
    pthread_mutex_init(&seat.mutex, NULL)
    pthread_cond_init(&seat.changed, NULL)
    pthread_attr_init(&settings)
    pthread_attr_setstacksize(&settings, stack_size)
    cdef bint has_started = pthread_create(&thread, &settings, serve, seat) == 0
    pthread_attr_destroy(&settings)
    if has_started:
        pthread_detach(thread)
    else:
        free(seat)
    return has_started


cdef void* serve(void* argument) noexcept nogil:
    cdef Seat* seat = <Seat*>argument
    cdef Gauge gauge
    memset(&gauge, 0, sizeof(gauge))
    while True:
        await_change(seat, IDLE, seat.worker < prompt_threads())
        if move(seat, INVITED, WORKING):
            seat.take(seat.work, seat.worker)
            move(seat, WORKING, IDLE)
            watch_for_crowding(&gauge)


cdef void invite(Pool* pool, int first, int stop, void (*take)(void*, int) noexcept nogil,
                 void* work) noexcept nogil:
    cdef int worker
    for worker in range(first, stop):
        pool.seats[worker].take, pool.seats[worker].work = take, work
        move(pool.seats[worker], IDLE, INVITED)


cdef void dismiss(Pool* pool, int stop, bint needs_all) noexcept nogil:
    """Wait for the helpers that have begun, and for the others only if the work `needs_all`."""
    cdef int worker
    cdef int32_t state
    for worker in range(1, 1 if needs_all else stop):
        move(pool.seats[worker], INVITED, IDLE)
    for worker in range(1, stop):
        state = state_of(pool.seats[worker])
        while state != IDLE:
            await_change(pool.seats[worker], state, worker < prompt_threads())
            state = state_of(pool.seats[worker])


cdef inline int32_t state_of(Seat* seat) noexcept nogil:
    return acquire32(&seat.state) & ~AWAITED


cdef bint move(Seat* seat, int32_t old, int32_t new) noexcept nogil:
    """Change the state if it is `old`, and say whether it was."""
    cdef int32_t seen
    while True:
        seen = load32(&seat.state)
        if seen & ~AWAITED != old:
            return False
        if swap_if32(&seat.state, seen, new):
            break
    if seen & AWAITED:
        pthread_mutex_lock(&seat.mutex)  # The sleeper holds it until it is really asleep.
        pthread_mutex_unlock(&seat.mutex)
        pthread_cond_broadcast(&seat.changed)
    return True


cdef void await_change(Seat* seat, int32_t state, bint may_spin) noexcept nogil:
    """This may also return early."""
    cdef double deadline = monotonic_seconds() + SPIN_SECONDS * may_spin
    cdef int spins = 0
    while monotonic_seconds() < deadline:
        if state_of(seat) != state:
            return
        back_off(&spins)
    pthread_mutex_lock(&seat.mutex)
    if swap_if32(&seat.state, state, state | AWAITED) or load32(&seat.state) == state | AWAITED:
        pthread_cond_wait(&seat.changed, &seat.mutex)
    pthread_mutex_unlock(&seat.mutex)


cdef int prompt_threads() noexcept nogil:
    """How many threads seem to have a core each. Crowding halves this, and calm doubles it."""
    cdef int64_t calm = <int64_t>(1e3 * monotonic_seconds()) - load64(&crowded_at)
    cdef int64_t doublings = min(max(calm, 0) // CALM_MILLISECONDS, 10)
    return min(load32(&threads_when_crowded) << doublings, <int>MOST_THREADS)


cdef void watch_for_crowding(Gauge* gauge) noexcept nogil:
    """Now and then, see whether this thread has had to queue for a core."""
    cdef double now = monotonic_seconds()
    if now < gauge.asked_at + GAUGE_SECONDS or not heeds_crowding:
        return
    cdef Gauge last = gauge[0]
    gauge[0] = Gauge(pthread_self(), now, seconds_on(CLOCK_THREAD_CPUTIME_ID), seconds_queueing())
    cdef double delay = gauge.queueing - last.queueing
    if not (last.asked_at and pthread_equal(gauge.thread, last.thread)):
        return
    if delay > max(LEAST_DELAY_SECONDS, (gauge.running - last.running) / 3):
        # All the threads may see the same crowd, which counts once.
        if 1e3 * (now - GAUGE_SECONDS) > load64(&crowded_at):
            store32(&threads_when_crowded, max(1, min(largest_team, prompt_threads()) // 2))
            store64(&crowded_at, <int64_t>(1e3 * now))


cdef double seconds_queueing() noexcept nogil:
    """The time for which this thread was ready and had no core, or 0 where Linux does not say."""
    cdef char text[64]
    cdef long long nanoseconds = 0
    cdef int file = open_file("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC)
    if file >= 0:
        text[max(0, read(file, text, sizeof(text) - 1))] = 0
        close(file)
        sscanf(text, "%*s %lld", &nanoseconds)
    return 1e-9 * nanoseconds
