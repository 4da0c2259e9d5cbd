/* What heapscope's own format has beyond a course trace: a design, a starting heap, C and sites. */
#include "support/reading.h"

static Trace trace_of(const char *text)
{
    Trace trace = {0};
    Words warnings = {0};
    Error error;
    Input *const input = input_open_bytes("t", text, strlen(text), &error);
    if (!trace_read(&trace, input, &warnings, NULL, &error))
        fail_msg("%s", error.message);
    assert_int_equal(warnings.count, 0);
    input_close(input);
    return trace;
}

static const char *rewritten(const char *text)
{
    Trace trace = trace_of(text);
    char *bytes;
    size_t size;
    FILE *const stream = open_memstream(&bytes, &size);
    trace_write(&trace, stream);
    fclose(stream);
    const char *const kept = formatted("%s", bytes);
    free(bytes);
    trace_free(&trace);
    return kept;
}

TEST(every_line_is_written_as_it_was_read)
{
    static const char TEXT[] = "# An exercise\n"
                               "design paper fit=best\n"
                               "heap used:50K free:150K a:300K node#2:7\n"
                               "compact\n"
                               "a v 40 c=\"int *v = malloc(10 * sizeof(*v))\"\n"
                               "and write v 0 \"hi\\x00\"\n"
                               "assign q v -8\n"
                               "assign q NULL c=q=0\n"
                               "declare c=\"#define N 4\"\n"
                               "declare q\n"
                               "write v 8 &a 16\n"
                               "write v 8 &NULL\n"
                               "a rows[i]#3 8 at=list.c:12 in=push\n"
                               "r rows[i]#3 16 at=list.c:12 in=push\n"
                               "r rows[i]#3 32 list->next at=\"my list.c:13\"\n"
                               "c *out 2 4 by=libc\n"
                               "f node#2 in=main\n";
    assert_string_equal(rewritten(TEXT), TEXT);
    const char *const classes =
        "design default "
        "classes=32,48,64,80,96,112,128,144,160,176,192,208,224,240,256,512,1024,2048,4096,8192\n";
    assert_string_equal(rewritten(classes), classes);
    assert_string_equal(rewritten("Holes 100K, 500K # two\n"), "holes 100K 500K\n");
}

TEST(a_bad_statement_of_the_heap_is_refused)
{
    assert_refused("heap a:8 a:8\n", "t:1: 'heap a:8 a:8': two blocks have the name a");
    assert_refused("heap a:8 16\n", "expected used:SIZE, free:SIZE or NAME:SIZE, not '16'");
    assert_refused("holes 8 0\n", "cannot have size 0");
    assert_refused("holes 0xffffffffffffffff 1\n", "does not fit in 64 bits");
    assert_refused("holes 8\nholes 8\n", "t:2: 'holes 8': the starting heap is stated twice");
    assert_refused("a 0 8\nholes 8\n", "t:2: 'holes 8': this line must come before the first");
    assert_refused("holes 8\nsome words here\na 0 8\n", "t:2:");
    assert_refused("a p 8 at=list.c\n", "expected at=FILE:LINE");
    assert_refused("a p 8 by=me\n", "expected by=libc");
}

TEST(titles_and_comments_are_not_taken_for_the_newer_lines)
{
    assert_string_equal(read_text("heap test one\na 0 8\n").description, "heap test one");
    assert_string_equal(read_text("design of a test\na 0 8\n").description, "design of a test");
    assert_reads("short trace\na 0 8\n", "a 0 8; ", "");
    assert_reads("long run # 2\na 0 8\n", "a 0 8; ", "");
    assert_reads("Size = small\na 0 8\n", "a 0 8; ", "");
    assert_contains(rewritten("typedef char T\np = malloc(sizeof(T))\n"), "a p 1 ");
    assert_reads("a p 8#1\nf p#2\na 3 8\nf 3#2\n", "a p 8; f p; a 3 8; f 3; ", "");
}

TEST(aliases_raise_no_false_warning)
{
    assert_string_equal(read_text("a p 8\nassign q p\na p 8\nf q\n").warnings, "");
    assert_string_equal(read_text("a p 8\nf p\nassign p NULL\nf p\n").warnings, "");
    assert_string_equal(read_text("a p 8\na q 8\nwrite q 0 &p\na p 8\n").warnings, "");
    assert_contains(read_text("heap p:8\nf p\nf p\n").warnings, "t:3: double free of id p");
}

TEST(sites_stay_with_their_requests)
{
    Trace trace = trace_of("a p 8 at=a.c:1\nr p 9 at=a.c:1\na q 8\nr q 9 s\nf p at=a.c:1\n");
    Error error;
    assert_int_equal(sites_count(&trace.sites), 1);
    assert_int_equal(trace.details.count, 2);
    SiteId site;
    assert_true(sites_intern(&trace.sites, (CallSite){.file = "a.c", .line = 2}, &site, &error));
    assert_true(trace_set_site(&trace, 2, site, &error) && trace_set_site(&trace, 3, site, &error));
    trace_remove(&trace, 0);
    assert_true(trace_insert(&trace, 1, (Request){.kind = REQUEST_FREE}, NULL, &error));
    assert_string_equal(requests_of(&trace),
                        "r p 9 at=a.c:1; f p; a q 8 at=a.c:2; r q 9 s at=a.c:2; f p at=a.c:1; ");
    trace_free(&trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_line_is_written_as_it_was_read),
        cmocka_unit_test(a_bad_statement_of_the_heap_is_refused),
        cmocka_unit_test(titles_and_comments_are_not_taken_for_the_newer_lines),
        cmocka_unit_test(aliases_raise_no_false_warning),
        cmocka_unit_test(sites_stay_with_their_requests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
