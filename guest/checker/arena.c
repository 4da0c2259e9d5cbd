#include "arena.h"

#include <errno.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../recorder/allocator.h"
#include "accesses.h"
#include "functions.h"
#include "heapscope/base/arith.h"

enum {
    ALIGNMENT = 16,
    MOST_BLOCKS = 1 << 22,
    MOST_LIVE_BYTES = 1 << 30, /* so that an endless loop cannot fill the machine */
    KEPT_FREED_BYTES = 64 << 20,
};

/* The same in every run, so that a pointer which is stored out of bounds is too. */
#define WANTED_ADDRESS ((uintptr_t)(UINTPTR_MAX > UINT32_MAX ? 0x100000000000 : 0))
#define WANTED_SIZE ((size_t)(SIZE_MAX > UINT32_MAX ? 1ULL << 38 : 1ULL << 30))

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char *start, *top, *end;
static ArenaBlock *blocks;
static _Atomic size_t block_count, live_bytes, freed_bytes;

static void take_lock(void)
{
    pthread_mutex_lock(&lock);
}

static void release_lock(void)
{
    pthread_mutex_unlock(&lock);
}

__attribute__((constructor)) static void survive_fork(void)
{
    pthread_atfork(take_lock, release_lock, release_lock);
}

static void *reserve(uintptr_t address, size_t size)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): only a hint */
    void *const memory = mmap((void *)address, size, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

static bool open_arena(void)
{
    if (!blocks)
        blocks = reserve(0, MOST_BLOCKS * sizeof *blocks);
    for (size_t size = WANTED_SIZE; blocks && !start && size > 0; size /= 2) {
        top = start = reserve(WANTED_ADDRESS, size);
        end = start ? start + size : NULL;
#ifdef MADV_NOHUGEPAGE
        if (start)
            madvise(start, size, MADV_NOHUGEPAGE);
#endif
    }
    return start != NULL;
}

/* A wide zone costs a page of memory for each block, so only the first blocks get one. */
static size_t zone_after(size_t size)
{
    const size_t least = block_count < 1024 ? 1 << 19 : block_count < 16384 ? 4096 : 0;
    return 256 +
           (size_t)min_u64(least + 8 * (uint64_t)size * (least > 0), (size_t)(end - top) / 64);
}

static void *place(size_t alignment, size_t size)
{
    if (!open_arena() || block_count == MOST_BLOCKS || size > MOST_LIVE_BYTES - live_bytes ||
        alignment > MOST_LIVE_BYTES)
        return NULL;
    const size_t after = zone_after(size);
    const size_t before = (size_t)align_up((uintptr_t)top + after / 4, alignment) - (uintptr_t)top;
    if ((uint64_t)before + size + after > (size_t)(end - top))
        return NULL;
    char *const payload = top + before;
    blocks[block_count] = (ArenaBlock){top, payload, payload + size + after, .size = size};
    top = payload + size + after;
    live_bytes += size;
    block_count++;
    return payload;
}

static void *arena_aligned_alloc(size_t alignment, size_t size)
{
    if (alignment & (alignment - 1)) {
        errno = EINVAL;
        return NULL;
    }
    const int saved_errno = errno;
    take_lock();
    void *const payload = place((size_t)max_u64(alignment, ALIGNMENT), size);
    release_lock();
    errno = payload ? saved_errno : ENOMEM;
    return payload;
}

ArenaBlock *arena_block_at(const void *address)
{
    const uintptr_t at = (uintptr_t)address;
    size_t low = 0, high = block_count;
    if (high == 0 || at < (uintptr_t)start || at >= (uintptr_t)end)
        return NULL;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(at < (uintptr_t)blocks[middle].zone_start ? &high : &low) = middle;
    }
    return &blocks[low];
}

static void *arena_malloc(size_t size)
{
    return arena_aligned_alloc(ALIGNMENT, size);
}

/* Memory that was never used is zero. */
static void *arena_calloc(size_t count, size_t size)
{
    return arena_malloc(size && count > SIZE_MAX / size ? SIZE_MAX : count * size);
}

static void give_pages_back(const ArenaBlock *block)
{
    const uint64_t page = (uint64_t)sysconf(_SC_PAGESIZE);
    const uint64_t from = align_up((uint64_t)(block->zone_start - start), page);
    const uint64_t to = align_down((uint64_t)(block->zone_end - start), page);
    if (from < to)
        madvise(start + from, (size_t)(to - from), MADV_DONTNEED);
}

/* What was in the block stays, for a program that goes on reading it. heapscope itself tells of a
 * pointer that is no block's, or is freed twice. */
static void arena_free(void *pointer)
{
    ArenaBlock *const block = arena_block_at(pointer);
    if (!block || block->payload != pointer || atomic_exchange(&block->is_freed, true))
        return;
    live_bytes -= block->size;
    freed_bytes += block->size;
    if (freed_bytes > KEPT_FREED_BYTES)
        give_pages_back(block);
}

static void *arena_realloc(void *pointer, size_t size)
{
    const ArenaBlock *const old = arena_block_at(pointer);
    void *const moved = pointer && size == 0 ? NULL : arena_malloc(size);
    if (moved && old && old->payload == pointer)
        copy_unchecked(moved, pointer, (size_t)min_u64(size, old->size));
    if (moved || size == 0)
        arena_free(pointer);
    return moved;
}

static int arena_posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *))
        return EINVAL;
    void *const payload = arena_aligned_alloc(alignment, size);
    if (payload)
        *result = payload;
    return payload ? 0 : errno;
}

static void *arena_valloc(size_t size)
{
    return arena_aligned_alloc((size_t)sysconf(_SC_PAGESIZE), size);
}

Allocator allocator = {
    .malloc = arena_malloc,
    .calloc = arena_calloc,
    .realloc = arena_realloc,
    .free = arena_free,
    .posix_memalign = arena_posix_memalign,
    .aligned_alloc = arena_aligned_alloc,
    .memalign = arena_aligned_alloc,
    .valloc = arena_valloc,
    .pvalloc = arena_valloc,
};

bool allocator_prepare(const void *pointer)
{
    finish_store();
    ArenaBlock *const block = arena_block_at(pointer);
    if (block && !block->is_freed)
        check_red_zone(block);
    return true;
}

__attribute__((destructor)) static void check_live_blocks(void)
{
    finish_store();
    for (size_t i = 0; i < block_count; i++)
        if (!blocks[i].is_freed)
            check_red_zone(&blocks[i]);
}
