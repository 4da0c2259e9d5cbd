/* Building a student's allocator for each course, and the journal of its run. */
#include "support/running.h"

#define EXAMPLE "examples/mm.c"
#define NARROW "tests/fixtures/allocators/narrow.c"

static Allocator *example(void)
{
    static Allocator *allocator;
    return allocator ? allocator : (allocator = built(EXAMPLE, NULL));
}

static const char *refusal(const char *path, const char *cflags)
{
    AllocatorRecipe recipe = {.cflags = cflags};
    Error error;
    (void)example();
    words_add(&recipe.files, path);
    assert_null(allocator_build(&recipe, NULL, &error));
    words_free(&recipe.files);
    return formatted("%s", error.message);
}

/* Each hands out 16 bytes of header and 32 of payload at a time. */
static const struct {
    const char *course, *source;
    unsigned alignment;
} COURSES[] = {
    {"cmu2013",
     "#include \"contracts.h\"\n#include \"mm.h\"\n#include \"memlib.h\"\n#ifdef DRIVER\n#define "
     "malloc mm_malloc\n#define free mm_free\n#endif\n"
     "int mm_init(void) { REQUIRES(1); return 0; }\nvoid *malloc(size_t n) { return (char "
     "*)mem_sbrk(48) + 16; }\nvoid free(void *p) {}\n",
     8},
    {"cmu2017",
     "#include \"mm.h\"\n#include \"memlib.h\"\nbool mm_init(void) { return mm_checkheap(1) || "
     "true; }\n"
     "void *mm_malloc(size_t n) { return (char *)mm_memset(mm_sbrk(48), 1, 8) + 16; }\nvoid "
     "mm_free(void *p) {}\nbool mm_checkheap(int line) { return false; }\n",
     16},
    {"vt",
     "#include \"mm.h\"\n#include \"memlib.h\"\n#include \"config.h\"\n#include \"list.h\"\nteam_t "
     "team = {\"\", \"\", \"\", \"\", \"\"};\n"
     "int mm_init(void) { return 0; }\nvoid *mm_malloc(size_t n) { return (char "
     "*)mem_sbrk(list_step()) + ALIGNMENT; }\nvoid mm_free(void *p) {}\n",
     16},
    {"cs107",
     "#include \"allocator.h\"\n#include \"debug_break.h\"\nstatic char *next;\nbool myinit(void "
     "*start, size_t size) { next = start; return size == 1UL << 32; }\n"
     "void *mymalloc(size_t n) { breakpoint(); return (next += 48) - 32; }\nvoid myfree(void *p) "
     "{}\n",
     8},
    {"mit",
     "#include \"./allocator_interface.h\"\n#include \"./memlib.h\"\ninline int step(void) { "
     "return 48; }\nint my_init() { return 0; }\nint my_check() { return 0; }\n"
     "void *my_malloc(size_t n) { return (char *)mem_sbrk(step()) + 16; }\nvoid my_free(void *p) "
     "{}\n",
     8},
    {"ece650",
     "#include <unistd.h>\nvoid *ff_malloc(size_t n) { return (char *)sbrk(48) + 16; }\nvoid "
     "ff_free(void *p) {}\nvoid *bf_malloc(size_t n) { return 0; }\nvoid bf_free(void *p) {}\n",
     1},
    {"libc",
     "#include <stdio.h>\n#include <unistd.h>\n/* int mm_init(void) { */\nvoid *malloc(size_t n) { "
     "printf(\"%f\", 0.5); return (char *)sbrk(48) + 16; }\nvoid free(void *p) {}\nint main(void) "
     "{ return 1; }\n",
     1},
};

TEST(a_lone_file_of_every_course_runs)
{
    scratch_file("list.h", "int list_step(void);\n");
    scratch_file("list.c", "int list_step(void) { return 48; }\n");
    Trace trace = {0};
    append_lines(&trace, "a p 32; c q 4 8; r p 32; f q");
    for (size_t i = 0; i < COUNT_OF(COURSES); i++) {
        Allocator *allocator = built(scratch_file("mine.c", COURSES[i].source), NULL);
        assert_string_equal(allocator->course, COURSES[i].course);
        assert_int_equal(allocator->alignment, COURSES[i].alignment);
        assert_int_equal(allocator->notes.count, string_equals(allocator->course, "cmu2017"));
        AllocatorRun *run = ran_to_end(allocator, &trace);
        assert_null(run_error(run));
        const JournalEntry moved = journal_entry(run_journal(run), 3);
        assert_int_equal(moved.released, 16);
        assert_int_equal(moved.returned, 112);
        assert_int_equal(moved.heap_size, 144);
        run_close(run);
        allocator_free(allocator);
    }
    trace_free(&trace);
}

TEST(a_file_for_32_bits_is_found_out)
{
    need_32_bits();
    Allocator *allocator = built(NARROW, NULL);
    assert_int_equal(allocator->bits, 32);
    assert_contains(allocator->notes.items[0], "it fails as 64-bit");
    Trace trace = {0};
    append_lines(&trace, "a p 24; f p; a q 24; f q; write q -4 4; a r 8");
    AllocatorRun *run = ran_to_end(allocator, &trace);
    assert_int_equal(journal_entry(run_journal(run), 3).returned, 8);
    assert_contains(
        run_error(run)->message,
        "(mm_malloc) crashed with a segmentation fault, reading 4 bytes at address 0x41414141");
    run_close(run);
    trace_free(&trace);
    allocator_free(allocator);
}

TEST(the_folder_beside_the_file_is_heeded)
{
    assert_int_equal(shell("mkdir -p lab && cp \"$ROOT/" EXAMPLE "\" lab").status, 0);
    scratch_file("lab/config.h", "#define MAX_HEAP (1 << 16)\n#define ALIGNMENT 4\n");
    scratch_file("lab/Makefile", "#CFLAGS = -m32\nCFLAGS = -DNDEBUG # -m32\n");
    Allocator *allocator = built(scratch_path("lab/mm.c"), "-m64");
    assert_int_equal(allocator->heap_limit, 1 << 16);
    assert_int_equal(allocator->alignment, 4);
    assert_contains(allocator->notes.items[0], "asserts are off");
    allocator_free(allocator);

    allocator = built(scratch_path("lab/mm.c"), "-m64 -DALIGNMENT=2");
    assert_int_equal(allocator->heap_limit, 1 << 16);
    assert_int_equal(allocator->alignment, 2);
    allocator_free(allocator);
    allocator = built(scratch_path("lab/mm.c"), "-m64 -DMAX_HEAP=8192");
    assert_int_equal(allocator->heap_limit, 8192);
    assert_int_equal(allocator->alignment, 4);
    allocator_free(allocator);
}

TEST(refusals_name_their_cause)
{
    assert_contains(refusal("absent.c", NULL), "cannot read absent.c");
    assert_contains(refusal("/dev/zero", NULL), "not a regular file");
    assert_contains(refusal(scratch_file("other.c", "int main(void) {}"), NULL), "defines none of");
    assert_contains(refusal(scratch_file("typo.c", "int mm_init(void)\n{ return nought; }"), NULL),
                    "typo.c:2:");
    assert_contains(refusal(scratch_file("half.c", "int mm_init(void) { return 0; }"), NULL),
                    "defines no mm_malloc");
    assert_contains(refusal(EXAMPLE, "-D'X"), "quote is not closed");
}

TEST(the_journal_gives_the_bytes_and_who_wrote_them)
{
    Trace trace = {0};
    append_lines(&trace, "a p 24; write p 2 \"hi\"; a q 8; r p 100");
    AllocatorRun *run = ran_to_end(example(), &trace);
    const Journal *journal = run_journal(run);
    Store store;
    Memory memories[2];
    store_init(&store, NULL, 0);
    memory_init(&memories[AREA_HEAP], &store);
    memory_init(&memories[AREA_GLOBALS], &store);
    HeapStore last;
    for (uint64_t request = 0; request <= 4; request++)
        for (JournalEntry entry = journal_entry(journal, request);
             journal_next_store(&entry, &last);)
            heap_store_apply(&last, &memories[last.area]);

    const uint64_t p = journal_entry(journal, 4).returned;
    assert_int_equal(p, 56);
    assert_int_equal(memory_load(&memories[AREA_HEAP], p - 4, 4), 112 | 1);
    assert_int_equal(memory_load(&memories[AREA_HEAP], p + 2, 2), 'h' | 'i' << 8);
    assert_int_equal(example()->globals.count, 1);
    const Global *global = &example()->globals.items[0];
    assert_string_equal(global->name, "first_payload");
    assert_int_equal(memory_load(&memories[AREA_GLOBALS], global->offset, 8),
                     example()->heap_start + 8);

    uint64_t request = 4;
    assert_true(journal_last_store(journal, AREA_HEAP, 36, 4, &request, &last));
    assert_int_equal(request, 3);
    const SourcePlace place = allocator_place(example(), last.code);
    assert_string_equal(place.function, "set_tags");
    assert_contains(sources_line(example()->sources, place.path, place.line), "*header(payload) =");
    assert_int_equal(journal_entry(journal, 3).words_written, 4);
    store_free(&store);
    run_close(run);
    trace_free(&trace);
}

static bool stop_at_once(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)context, (void)doing, (void)done, (void)total;
    return false;
}

TEST(a_run_follows_a_changing_trace)
{
    Trace trace = {0};
    Error error;
    append_lines(&trace, "a p 24; a q 24");
    AllocatorRun *run = ran_to_end(example(), &trace);
    append_lines(&trace, "a r 24");
    assert_false(run_reach(run, 3, &(Progress){stop_at_once, NULL}, &error));
    assert_string_equal(error.message, "interrupted");
    assert_true(run_reach(run, 3, NULL, &error));
    assert_int_equal(journal_entry(run_journal(run), 3).returned, 72);

    assert_true(trace_insert(&trace, 2, (Request){.kind = REQUEST_FREE, .name = 0}, NULL, &error));
    run_forget_after(run, 2);
    assert_true(run_reach(run, 4, NULL, &error));
    assert_int_equal(journal_entry(run_journal(run), 4).returned, 8);

    append_lines(&trace, "assign s q 0; f s; compact");
    assert_true(run_reach(run, 6, NULL, &error));
    assert_int_equal(journal_entry(run_journal(run), 6).released, 40);
    assert_false(run_reach(run, 7, NULL, &error));
    assert_contains(error.message, "request 7: a student's allocator cannot compact");
    run_close(run);
    trace_free(&trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lone_file_of_every_course_runs),
        cmocka_unit_test(a_file_for_32_bits_is_found_out),
        cmocka_unit_test(the_folder_beside_the_file_is_heeded),
        cmocka_unit_test(refusals_name_their_cause),
        cmocka_unit_test(the_journal_gives_the_bytes_and_who_wrote_them),
        cmocka_unit_test(a_run_follows_a_changing_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
