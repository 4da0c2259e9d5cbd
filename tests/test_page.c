/* Course pages, as files. tests/browser/ steps through them. */
#include <string.h>

#include "heapscope/files/export.h"
#include "support/prompting.h"
#include "support/testing.h"

static const char *page_of(const char *command)
{
    const Ran ran = shell("heapscope %s -o page.html", command);
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 0);
    return file_content(scratch_path("page.html"));
}

static void assert_refused(const char *command, int status, const char *words)
{
    const Ran ran = shell("heapscope %s", command);
    assert_int_equal(ran.status, status);
    assert_contains(ran.err, words);
    assert_int_not_equal(shell("test -e no.html").status, 0);
}

TEST(a_page_holds_each_position_and_loads_nothing)
{
    const char *page = page_of("export fits --from 13 --to 14 --versus fit=best");
    assert_contains(page, "min=13 max=14");
    assert_contains(page, "Request 14 of");
    assert_lacks(page, "Request 12 of");
    assert_contains(page, "A: </span><span class=warm>y = malloc(24)</span> returns");
    assert_contains(page, "Best fit took");
    assert_contains(page, "<tr><th>probes<td>11<td>16");
    assert_contains(page, "<b>Free list</b> → <span>0x");
    assert_lacks(page, "src=");
    assert_lacks(page, "href=");
    assert_lacks(page, "url(");
}

TEST(a_long_trace_takes_a_range)
{
    assert_int_equal(shell("heapscope gen random --count 1500 -o long.trace").status, 0);
    assert_refused("export long.trace -o no.html", 1, "at most 1,000 requests");
    assert_refused("export long.trace --from 9 --to 3 -o no.html", 1, "backwards");
    assert_refused("export long.trace --to 9999 -o no.html", 1, "no position 9999");
    assert_refused("export long.trace --at 3 -o no.html", 2, "--from and --to");
    assert_refused("export long.trace --from 3 -o no.svg", 2, "--from and --to");
    assert_contains(page_of("export long.trace --to 1020"), "min=20 max=1020");
}

TEST(two_hundred_steps_of_two_crowded_heaps_stay_under_a_megabyte)
{
    assert_int_equal(shell("heapscope gen random --count 3000 -o long.trace").status, 0);
    for (int from = 0; from <= 2000; from = from ? from * 4 : 100) {
        const char *page = page_of(
            formatted("export long.trace --list segregated --versus fit=best --from %d --to %d",
                      from, from + 200));
        assert_in_range(strlen(page), 1, 999999);
    }
}

TEST(a_page_ends_where_the_program_crashes)
{
    scratch_file("crash.trace", "a a 24\na b 24\nwrite a 0 48\nf b\na c 8\na d 8\n");
    const char *page = page_of("export crash.trace");
    assert_contains(page, "min=0 max=4");
    assert_contains(page, "Segmentation fault");
    assert_refused("export crash.trace --from 5 -o no.html", 1, "crashes at request 4");
}

TEST(users_text_stays_text)
{
    scratch_file("<b>.trace", "# <script>x</script> \x1b[1m &\na p->next 8\n"
                              "write p->next 0 \"<i>\"\n");
    const char *page = page_of("export '<b>.trace'");
    assert_contains(page, "<title>&lt;b&gt;.trace</title>");
    assert_contains(page, "&lt;script&gt;x&lt;/script&gt; \\x1b[1m &amp;");
    assert_contains(page, "p-&gt;next");
    assert_lacks(page, "<i>");
}

TEST(writing_a_page_leaves_a_paused_request_paused)
{
    Session *session = new_session("");
    say("open coalescing; versus fit=best; goto end; explain 6");
    const char *before = say("show blocks; show lists; show stats");
    Label written;
    Error error;
    assert_true(export_timeline(&session->timeline, scratch_path("paused.html"),
                                &(ExportOptions){.title = "", .rival_name = "", .from = "3"},
                                &written, &error));
    assert_contains(written.text, "positions 3 to ");
    assert_string_equal(say("show blocks; show lists; show stats"), before);
    assert_contains(say("step"), "7 of 14");
}

TEST(a_students_allocator_gets_a_page_and_is_never_written_over)
{
    assert_int_equal(shell("cp \"$ROOT/examples/mm.c\" .").status, 0);
    assert_int_equal(shell("heapscope export fits --allocator mm.c -o mine.html").status, 0);
    assert_contains(file_content(scratch_path("mine.html")), "Request 2 of");
    assert_refused("export fits --allocator mm.c -o mm.c", 1, "being read");
    assert_refused("--allocator mm.c -c quiz", 1, "built-in designs");
}

TEST(a_lesson_becomes_a_page)
{
    const char *page = page_of("lesson anatomy");
    assert_contains(page, "<h1>What a block is made of: header, payload, padding, footer</h1>");
    assert_contains(page, "min=1 max=8");
    assert_contains(page, "<div class=said><p>One byte costs 32.");
    assert_contains(page, "<div class=output><pre>");
    scratch_file("wrong.lesson", "malloc(8)\n\nexpect payload 9\n");
    assert_refused("lesson wrong.lesson -o no.html", 1, "wrong.lesson:3: payload is 8");
    assert_refused("lesson -o no.html", 2, "name the lesson");
    assert_refused("lesson fits -o fits.pdf", 2, "must end in .html");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_page_holds_each_position_and_loads_nothing),
        cmocka_unit_test(a_long_trace_takes_a_range),
        cmocka_unit_test(two_hundred_steps_of_two_crowded_heaps_stay_under_a_megabyte),
        cmocka_unit_test(a_page_ends_where_the_program_crashes),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(writing_a_page_leaves_a_paused_request_paused),
        cmocka_unit_test(a_students_allocator_gets_a_page_and_is_never_written_over),
        cmocka_unit_test(a_lesson_becomes_a_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
