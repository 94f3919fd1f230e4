// With LD_PRELOAD, shifts one process's system clock by the seconds in the file $CLOCK_SHIFT.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

static int (*real_gettime)(clockid_t, struct timespec *);
static volatile int64_t *shift;

int clock_gettime(clockid_t clock, struct timespec *time) {
    if (!real_gettime) {
        shift = mmap(0, 8, PROT_READ, MAP_SHARED, open(getenv("CLOCK_SHIFT"), O_RDONLY), 0);
        real_gettime = dlsym(RTLD_NEXT, "clock_gettime");
    }
    int status = real_gettime(clock, time);
    if (clock == CLOCK_REALTIME) time->tv_sec += *shift;
    return status;
}
