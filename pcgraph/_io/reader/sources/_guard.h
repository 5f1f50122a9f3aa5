/* Survive a mapped file being cut short. Reading past its new end raises SIGBUS; the handler puts
 * zeros there and sets a flag, which the reader checks before it believes anything that it read. */
#include <errno.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PCG_MAX_GUARDS = 256, PCG_ZEROS = 1 << 25 };

typedef struct {
    char *volatile start;
    char *volatile stop;
    volatile sig_atomic_t tripped;
} pcg_guard;

static pcg_guard pcg_guards[PCG_MAX_GUARDS];
static int pcg_guards_in_use;
static uintptr_t pcg_page_size;
static struct sigaction pcg_previous_handler;

static void pcg_on_bus_error(int number, siginfo_t *info, void *context) {
    char *page = (char *)((uintptr_t)info->si_addr & -pcg_page_size);
    for (pcg_guard *guard = pcg_guards; guard < pcg_guards + PCG_MAX_GUARDS; guard++) {
        if (info->si_code > 0 && guard->start && guard->start <= page && page < guard->stop) {
            guard->tripped = 1;
            /* A bounded stretch, since strict overcommit charges for all that is writable. */
            size_t size = guard->stop - page < PCG_ZEROS ? guard->stop - page : PCG_ZEROS;
            int interrupted_errno = errno;
            void *zeros = mmap(page, size, PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_NORESERVE, -1, 0);
            errno = interrupted_errno;
            if (zeros != MAP_FAILED) return;
        }
    }
    /* Not ours: do what would have been done without us. */
    const struct sigaction *previous = &pcg_previous_handler;
    if (previous->sa_handler == SIG_IGN && info->si_code <= 0) return; /* Sent, not a fault. */
    if (previous->sa_handler == SIG_DFL || previous->sa_handler == SIG_IGN) {
        signal(SIGBUS, SIG_DFL);
        raise(SIGBUS);
    } else if (previous->sa_flags & SA_SIGINFO) {
        previous->sa_sigaction(number, info, context);
    } else {
        previous->sa_handler(number);
    }
}

/* Call these with the GIL. The handler is installed only while a file is mapped. */
static pcg_guard *pcg_start_guard(char *start, char *stop) {
    pcg_guard *guard = pcg_guards;
    while (guard < pcg_guards + PCG_MAX_GUARDS && guard->start) guard++;
    if (guard == pcg_guards + PCG_MAX_GUARDS) return NULL;
    guard->tripped = 0, guard->stop = stop, guard->start = start;
    pcg_guards_in_use++;
    /* Look each time: a traceback may keep a mapping alive while others set their handlers. */
    struct sigaction current;
    sigaction(SIGBUS, NULL, &current);
    if (current.sa_sigaction != pcg_on_bus_error) {
        struct sigaction ours = {.sa_sigaction = pcg_on_bus_error, .sa_flags = SA_SIGINFO | SA_ONSTACK};
        ours.sa_mask = current.sa_mask;
        ours.sa_flags |= current.sa_flags & (SA_RESTART | SA_NODEFER);
        pcg_page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
        pcg_previous_handler = current;
        sigaction(SIGBUS, &ours, NULL);
    }
    return guard;
}

static void pcg_stop_guard(pcg_guard *guard) {
    struct sigaction current;
    guard->start = NULL;
    sigaction(SIGBUS, NULL, &current);
    if (--pcg_guards_in_use == 0 && current.sa_sigaction == pcg_on_bus_error)
        sigaction(SIGBUS, &pcg_previous_handler, NULL);
}
