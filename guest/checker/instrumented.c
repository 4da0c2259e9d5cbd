/* With -fsanitize=thread, the compiler puts a call to one of these before each load and store.
 * ThreadSanitizer's own library is not linked, so they come here. */
#include "../recorder/callers.h"
#include "accesses.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the compiler's names */
#define DEFINE(Result, name, ...)                                                                  \
    __attribute__((visibility("default"))) Result __tsan_##name(__VA_ARGS__);                      \
    Result __tsan_##name(__VA_ARGS__)

#define ACCESSES(prefix, size)                                                                     \
    DEFINE(void, prefix##read##size, const void *address)                                          \
    {                                                                                              \
        begin_load(address, size, CALLER());                                                       \
    }                                                                                              \
    DEFINE(void, prefix##write##size, const void *address)                                         \
    {                                                                                              \
        begin_store(address, size, CALLER());                                                      \
    }

/* Whatever order is asked for, the strictest will do. */
#define ATOMIC_CHANGE(Type, bits, name, builtin)                                                   \
    DEFINE(Type, atomic##bits##_##name, Type *address, Type value)                                 \
    {                                                                                              \
        begin_store(address, sizeof value, CALLER());                                              \
        return builtin(address, value, __ATOMIC_SEQ_CST);                                          \
    }

#define ATOMIC_COMPARE(Type, bits, name)                                                           \
    DEFINE(int, atomic##bits##_compare_exchange_##name, Type *address, Type *expected, Type value) \
    {                                                                                              \
        begin_store(address, sizeof value, CALLER());                                              \
        return __atomic_compare_exchange_n(address, expected, value, false, __ATOMIC_SEQ_CST,      \
                                           __ATOMIC_SEQ_CST);                                      \
    }

#define ATOMICS(Type, bits)                                                                        \
    ATOMIC_CHANGE(Type, bits, store, __atomic_exchange_n)                                          \
    ATOMIC_CHANGE(Type, bits, exchange, __atomic_exchange_n)                                       \
    ATOMIC_CHANGE(Type, bits, fetch_add, __atomic_fetch_add)                                       \
    ATOMIC_CHANGE(Type, bits, fetch_sub, __atomic_fetch_sub)                                       \
    ATOMIC_CHANGE(Type, bits, fetch_and, __atomic_fetch_and)                                       \
    ATOMIC_CHANGE(Type, bits, fetch_or, __atomic_fetch_or)                                         \
    ATOMIC_CHANGE(Type, bits, fetch_xor, __atomic_fetch_xor)                                       \
    ATOMIC_COMPARE(Type, bits, strong)                                                             \
    ATOMIC_COMPARE(Type, bits, weak)                                                               \
    DEFINE(Type, atomic##bits##_compare_exchange_val, Type *address, Type expected, Type value)    \
    {                                                                                              \
        begin_store(address, sizeof value, CALLER());                                              \
        return __sync_val_compare_and_swap(address, expected, value);                              \
    }                                                                                              \
    DEFINE(Type, atomic##bits##_load, const Type *address)                                         \
    {                                                                                              \
        begin_load(address, sizeof *address, CALLER());                                            \
        return __atomic_load_n(address, __ATOMIC_SEQ_CST);                                         \
    }

ACCESSES(, 1)
ACCESSES(, 2)
ACCESSES(, 4)
ACCESSES(, 8)
ACCESSES(, 16)
ACCESSES(unaligned_, 2)
ACCESSES(unaligned_, 4)
ACCESSES(unaligned_, 8)
ACCESSES(unaligned_, 16)

/* NOLINTBEGIN(readability-non-const-parameter): the builtins write */
ATOMICS(uint8_t, 8)
ATOMICS(uint16_t, 16)
ATOMICS(uint32_t, 32)
ATOMICS(uint64_t, 64)
/* NOLINTEND(readability-non-const-parameter) */

DEFINE(void, atomic_thread_fence, void)
{
    atomic_thread_fence(memory_order_seq_cst);
}

DEFINE(void, atomic_signal_fence, void)
{
    atomic_signal_fence(memory_order_seq_cst);
}

DEFINE(void, read_range, const void *address, size_t size)
{
    begin_load(address, size, CALLER());
}

DEFINE(void, write_range, const void *address, size_t size)
{
    begin_store(address, size, CALLER());
}

DEFINE(void, func_entry, void)
{
    finish_store();
}

DEFINE(void, func_exit, void)
{
    finish_store();
}

DEFINE(void, init, void)
{
}
/* NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses) */
