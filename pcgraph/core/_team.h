/* OpenMP ends the process when it cannot start a thread, so first find out how many can start. */
#include <pthread.h>
#include <stdlib.h>

#ifdef _OPENMP
#include <omp.h>
#define PCG_OPENMP 1
#else
#define PCG_OPENMP 0
#define omp_get_num_threads() 1
#define omp_get_proc_bind() 0
#define omp_get_num_places() 0
#define omp_get_place_num_procs(place) 0
#define omp_get_place_proc_ids(place, cores) (void)0
#endif

static void *pcg_wait_at_gate(void *gate) {
    pthread_mutex_lock((pthread_mutex_t *)gate);
    pthread_mutex_unlock((pthread_mutex_t *)gate);
    return NULL;
}

/* Return `wanted`, or fewer where a limit on processes or address space is near.
   A `stack_size` of 0 is the system's default. */
static int pcg_possible_team(int wanted, size_t stack_size) {
    static __thread int alive = 1; /* OpenMP keeps each caller's last team. */
    if (wanted > alive) {
        pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
        pthread_t *trial = (pthread_t *)malloc((size_t)wanted * sizeof(pthread_t));
        pthread_attr_t like_openmp;
        int started = 0;
        pthread_attr_init(&like_openmp);
        if (stack_size) pthread_attr_setstacksize(&like_openmp, stack_size);
        pthread_mutex_lock(&gate);
        while (trial && alive + started < wanted &&
               pthread_create(&trial[started], &like_openmp, pcg_wait_at_gate, &gate) == 0)
            started++;
        pthread_mutex_unlock(&gate);
        for (int i = 0; i < started; i++) pthread_join(trial[i], NULL);
        pthread_attr_destroy(&like_openmp);
        free(trial);
        if (alive + started < wanted) wanted = alive + started / 4; /* Leave room for the work. */
    }
    return alive = wanted;
}
