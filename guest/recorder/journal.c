#include "journal.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "heapscope/trace/ring.h"

/* Set while the program has one thread: a second cannot start without a call to the allocator. */
static bool started;
static Ring *ring; /* NULL in a process that is not recorded */
static pthread_mutex_t lock;

static bool abandoned; /* heapscope is gone; guarded by `lock` */

static Ring *map_ring(void)
{
    const char *const path = getenv(RING_VARIABLE);
    const int descriptor = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return NULL;
    Ring *const mapped =
        mmap(NULL, sizeof *ring, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    close(descriptor);
    if (mapped == MAP_FAILED)
        return NULL;
    if (mapped->writer == getpid())
        return mapped;
    munmap(mapped, sizeof *mapped);
    return NULL;
}

/* This kind of lock refuses a thread that holds it already. That is how a call made from inside the
 * allocator, or from a signal handler that interrupts it, is told from the program's own. */
static void create_lock(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ERRORCHECK);
    pthread_mutex_init(&lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

__attribute__((constructor)) static void start(void)
{
    if (started)
        return;
    started = true;
    const int saved_errno = errno;
    create_lock();
    ring = map_ring();
    if (ring)
        journal_write((Call){.kind = CALL_EXEC});
    errno = saved_errno;
}

/* Other libraries' constructors may allocate before this one's has run. */
static void start_early(void)
{
#ifndef __APPLE__ /* where the first calls come before the C library itself is ready */
    extern char *
        *environ; /* NOLINT(readability-redundant-declaration): POSIX has no header for it */
    if (environ)
        start();
#endif
}

/* A forked child has the ring too, and perhaps a lock that nobody will release. Asking for the
 * process id each time catches every way of forking, which pthread_atfork does not. */
Ring *journal_ring(void)
{
    if (!started)
        start_early();
    return ring && ring->writer == getpid() ? ring : NULL;
}

bool journal_begin(void)
{
    return journal_ring() && pthread_mutex_lock(&lock) == 0;
}

void journal_end(void)
{
    pthread_mutex_unlock(&lock);
}

/* malloc is no place for a thread to be cancelled, though sleeping is. */
static void wait_for_reader(void)
{
    const int saved_errno = errno;
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    pthread_setcancelstate(cancel_state, &cancel_state);
    abandoned = getppid() != ring->reader;
    errno = saved_errno;
}

static Slot *slot_at(uint32_t count)
{
    return &ring->slots[count % RING_SLOTS];
}

/* The reader sees a note and all that is attached to it at once. */
static void write_slots(Slot first, const char *attached, size_t size)
{
    const uint32_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
    const uint32_t end = written + 1 + (uint32_t)((size + sizeof first - 1) / sizeof first);
    while (!abandoned &&
           end - atomic_load_explicit(&ring->taken, memory_order_acquire) > RING_SLOTS)
        wait_for_reader();
    if (abandoned)
        return;
    *slot_at(written) = first;
    for (uint32_t i = 0; i < size; i++) /* not by memcpy, which the checker stands in for */
        slot_at(written + 1 + i / (uint32_t)sizeof first)->bytes[i % sizeof first] = attached[i];
    atomic_store_explicit(&ring->written, end, memory_order_release);
}

void journal_write(Call call)
{
    write_slots((Slot){.call = call}, NULL, 0);
}

void journal_note(Note note, const void *attached)
{
    write_slots((Slot){.note = note}, attached, (size_t)note.attached);
}
