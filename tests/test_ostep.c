/* The output of OSTEP's malloc.py. Real runs of it are not part of the project: the test of their
 * answers reads the *.txt in the folder that HEAPSCOPE_OSTEP names, and skips without it. */
#include <glob.h>
#include <inttypes.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/files/document.h"
#include "heapscope/timeline/machine.h"
#include "support/reading.h"

#define OPENING                                                                                    \
    "seed 1\nsize 64\nbaseAddr 200\nheaderSize 2\nalignment -1\npolicy WORST\n"                    \
    "listOrder SIZESORT+\ncoalesce True\nnumOps 3\nrange 9\npercentAlloc 50\nallocList \n"
#define PROBLEM                                                                                    \
    OPENING "compute False\n\nptr[0] = Alloc(7) returned ?\nList? \n\n"                            \
            "Free(ptr[0])\nreturned ?\nList? \n"

TEST(the_opening_lines_are_the_design)
{
    assert_reads(PROBLEM, "a ptr0 7; f ptr0; ", "");
    assert_string_equal(read_text(PROBLEM).design, "ostep heap-size=64 base=200 header=2 align=1 "
                                                   "fit=worst order=smallest coalesce=listed");
}

TEST(a_problem_comes_through_a_pipe)
{
    const Ran ran = shell("cat %s | heapscope -c step -", scratch_file("problem", PROBLEM));
    assert_string_equal(ran.err, "");
    assert_contains(ran.out, "ptr0 = malloc(7) returns 202.");
    assert_lacks(shell("heapscope -c 'save -' problem").out, "allocList");
    assert_contains(shell("sed 's/^allocList /&+7,-0/' problem | heapscope -c 'save -' -").out,
                    "the pointers here come after the header");
}

TEST(what_is_missing_or_wrong_is_said)
{
    assert_reads("ptr[0] = Alloc(7)  returned 1000 (searched 1 elements)\n", "a ptr0 7; ",
                 "t:1: opening lines of malloc.py are missing, so its defaults apply\n");
    assert_refused("baseAddr 0\npolicy NEXT\n", "t:2: malloc.py has no policy 'NEXT'");
    assert_refused(OPENING "ptr[0] = Alloc(-7)\n", "t:13: expected ptr[N] = Alloc(SIZE)");
    assert_refused(PROBLEM PROBLEM, "t:22: a second run of malloc.py begins");
}

TEST(a_design_that_cannot_be_is_refused_with_its_place)
{
    assert_contains(shell("printf '# x\\ndesign fit=bets\\na 0 8\\n' >t; heapscope run t").err,
                    "t:2: unknown");
    Document document;
    Settings settings = settings_default();
    Words warnings = {0};
    Error error;
    assert_true(
        document_load(&document, scratch_file("t", PROBLEM), true, &warnings, NULL, &error));
    assert_false(document_design(&document, "metadata=inside", &settings, &error));
    assert_contains(error.message, "metadata=outside");
    document_free(&document);
}

static void add_free_list(Text *text, const Heap *heap)
{
    for (Address block = list_head(heap, 0); block != NO_BLOCK;
         block = follow_link(heap, block, LINK_NEXT))
        text_addf(text, "[ addr:%" PRIu64 " sz:%" PRIu64 " ]", heap->settings.base + block,
                  block_at(heap, block).size);
    text_add(text, "\n");
}

/* malloc.py adds the header even to the -1 of a failure, and with an allocList to nothing. */
static int64_t printed_result(const Machine *machine, bool has_alloc_list)
{
    const Settings *const settings = &machine->heap.settings;
    const int64_t header = (int64_t)settings->header;
    const int64_t block =
        machine->last.failed ? -1 : (int64_t)(settings->base + machine->last.returned) - header;
    return has_alloc_list ? block : block + header;
}

/* Finds `expected` at the first `label` from `*cursor` on, and moves past it. */
static void assert_next(const char *path, const char **cursor, const char *label,
                        const char *expected)
{
    const char *const found = strstr(*cursor, label);
    assert_non_null(found);
    *cursor = found + strlen(label);
    if (!string_starts_with(*cursor, expected))
        fail_msg("%s has %.*s, and heapscope %s", path, (int)strcspn(*cursor, "\n"), *cursor,
                 expected);
}

static size_t check_answers(const char *path, bool walk)
{
    Document document;
    Settings settings = settings_default();
    Words warnings = {0};
    Error error;
    assert_true(document_load(&document, path, true, &warnings, NULL, &error));
    assert_true(document_design(&document, "", &settings, &error));
    const Trace *const trace = &document.trace;
    const char *cursor = file_content(path);
    const bool has_alloc_list = !strstr(cursor, "allocList \n");
    const size_t count = strstr(cursor, "compute True") ? trace->requests.count : 0;
    Machine *const machine = machine_new(trace, &settings, (IndexOptions){.walk = walk});
    for (size_t i = 0; i < count; i++) {
        const uint64_t probes = machine->heap.counts.probes;
        machine_run(machine, trace, i + 1);
        if (trace->requests.items[i].kind == REQUEST_MALLOC)
            assert_next(path, &cursor, ") returned ",
                        formatted("%" PRId64 " (searched %" PRIu64 " elements)\n",
                                  printed_result(machine, has_alloc_list),
                                  machine->heap.counts.probes - probes));
        Text list = {0};
        add_free_list(&list, &machine->heap);
        assert_next(path, &cursor, " ]: ", text_string(&list));
        text_free(&list);
    }
    assert_null(strstr(cursor, "Free List"));
    machine_free(machine);
    document_free(&document);
    return count;
}

TEST(every_address_count_and_list_comes_out)
{
    if (!getenv("HEAPSCOPE_OSTEP"))
        skip();
    glob_t files;
    assert_int_equal(glob(formatted("%s/*.txt", getenv("HEAPSCOPE_OSTEP")), 0, NULL, &files), 0);
    size_t checked = 0;
    for (size_t i = 0; i < files.gl_pathc; i++)
        checked += check_answers(files.gl_pathv[i], false) + check_answers(files.gl_pathv[i], true);
    assert_true(checked > 0);
    print_message("%zu requests in %zu files, by index and by walking\n", checked / 2,
                  files.gl_pathc);
    globfree(&files);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_opening_lines_are_the_design),
        cmocka_unit_test(a_problem_comes_through_a_pipe),
        cmocka_unit_test(what_is_missing_or_wrong_is_said),
        cmocka_unit_test(a_design_that_cannot_be_is_refused_with_its_place),
        cmocka_unit_test(every_address_count_and_list_comes_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
