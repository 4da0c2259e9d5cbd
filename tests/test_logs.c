/* Other tools' logs. The fixtures are the real tools' output; fixtures/logs/demo.c says how. */
#include "support/reading.h"

static Reading read_fixture(const char *name)
{
    const Reading reading = read_text(file_content(formatted("tests/fixtures/logs/%s.log", name)));
    assert_string_equal(reading.error, "");
    return reading;
}

TEST(mtrace_begins_when_it_is_called)
{
    const Reading reading = read_fixture("mtrace");
    assert_string_equal(reading.requests,
                        "a 0 24; a 1 24; a 2 6; r 0 4000; a 3 128; f 0; f 1; f 2; f 3; ");
    assert_contains(reading.warnings, "t:8: skipped a call that returned NULL\n");
    assert_contains(reading.warnings, "t:13: skipped a free of 0x");
}

static const char EVERY_CALL[] = "a 0 5; a 1 24; c 2 3 8; a 3 6; r 1 4000; a 4 128; "
                                 "f 1; f 2; f 3; f 4; f 0; ";

TEST(valgrind_sees_every_call)
{
    const Reading reading = read_fixture("valgrind");
    assert_string_equal(reading.requests, EVERY_CALL);
    assert_contains(reading.warnings,
                    "t:6: skipped a line that valgrind did not write (2 times in all)\n");
}

TEST(ltrace_misses_the_calls_inside_libraries)
{
    const Reading reading = read_fixture("ltrace");
    assert_string_equal(reading.requests,
                        "a 0 5; a 1 24; c 2 3 8; r 1 4000; a 3 128; f 1; f 2; f 3; f 0; ");
    assert_contains(reading.warnings, "an address never seen allocated\n");
}

TEST(ltrace_counts_a_nested_call_once)
{
    const Reading reading = read_fixture("ltrace-nested");
    assert_string_equal(reading.requests, EVERY_CALL);
    assert_lacks(reading.warnings, "skipped a line");
    assert_lacks(reading.warnings, "free");
}

TEST(new_and_delete_are_calls_too)
{
    assert_string_equal(read_fixture("valgrind-new").requests,
                        "a 0 72704; a 1 4; a 2 40; a 3 4; a 4 64; f 1; f 2; f 3; f 4; f 0; ");
    assert_string_equal(read_fixture("ltrace-new").requests,
                        "a 0 4; a 1 40; a 2 4; a 3 64; f 0; f 1; f 2; f 3; ");
}

TEST(valgrind_runs_calls_together_and_breaks_them_up)
{
    assert_reads("--5-- realloc(0x0,10)malloc(10) = 0x40\n"
                 "--5-- realloc(0x40,0)free(0x40)\n"
                 "--5--  = 0\n"
                 "--5-- calloc(4611686018427387903,100)malloc(300000000)Warning: large range\n"
                 "--5--  = 0x80\n"
                 "--5-- malloc_usable_size(0x80) = 300000000\n",
                 "a 0 10; f 0; a 1 300000000; ", "");
}

TEST(valgrind_shows_a_double_free_and_other_processes)
{
    assert_reads("--5-- malloc(10) = 0x40\n--6-- free(0x40)\n--5-- free(0x40)\n--5-- free(0x40)\n",
                 "a 0 10; f 0; f 0; ",
                 "t:2: skipped a call by another process\nt:4: double free of 0x40, ignored\n");
}

TEST(valgrind_without_the_option_says_which)
{
    assert_refused("==5== Memcheck, a memory error detector\n==5== \n", "--trace-malloc=yes");
}

TEST(ltrace_keeps_threads_apart_and_children_out)
{
    assert_reads("[pid 1] malloc(10 <unfinished ...>\n"
                 "[pid 2] malloc(20 <unfinished ...>\n"
                 "[pid 2] SYS_brk(0) = 0x9000\n"
                 "[pid 2] <... malloc resumed> ) = 0x80\n"
                 "[pid 1] <... malloc resumed> ) = 0x40\n"
                 "[pid 1] free(0x40 <unfinished ...>\n"
                 "[pid 2] malloc(30) = 0x40\n"
                 "[pid 1] <... free resumed> ) = <void>\n"
                 "[pid 1] fork() = 3\n"
                 "[pid 3] free(0x80) = <void>\n",
                 "a 0 20; a 1 10; f 1; a 2 30; ", "t:10: skipped a call by another process\n");
}

TEST(a_log_may_follow_what_the_program_printed)
{
    assert_reads("Hello\nand welcome\nputs(\"malloc(1) = 0x2\") = 16\nxmalloc(4) = 0x8\n"
                 "malloc(8) = 0x10\nbye\n",
                 "a 0 8; ", "t:1: skipped a line that ltrace did not write (3 times in all)\n");
}

TEST(a_call_in_a_comment_makes_no_log)
{
    assert_refused("x 0 8\na 1 8 # malloc(8) = 0x10\n", "t:1: 'x 0 8'");
}

TEST(gaps_in_a_log_are_mended)
{
    assert_reads("= Start\n+ 0x10 0x8\n+ 0x10 0x9\n< 0x50\n> 0x60 0xa\n! 0x60 0xffff\n+ 0x70",
                 "a 0 8; f 0; a 1 9; a 2 10; ",
                 "t:7: skipped what looks like an allocator call, but is not understood\n"
                 "t:6: skipped a call that returned NULL\n"
                 "t:5: skipped a free of 0x50, an address never seen allocated\n"
                 "t:3: 0x10 is handed out while still live, so a free is added before it\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mtrace_begins_when_it_is_called),
        cmocka_unit_test(valgrind_sees_every_call),
        cmocka_unit_test(ltrace_misses_the_calls_inside_libraries),
        cmocka_unit_test(ltrace_counts_a_nested_call_once),
        cmocka_unit_test(new_and_delete_are_calls_too),
        cmocka_unit_test(valgrind_runs_calls_together_and_breaks_them_up),
        cmocka_unit_test(valgrind_shows_a_double_free_and_other_processes),
        cmocka_unit_test(valgrind_without_the_option_says_which),
        cmocka_unit_test(ltrace_keeps_threads_apart_and_children_out),
        cmocka_unit_test(a_log_may_follow_what_the_program_printed),
        cmocka_unit_test(a_call_in_a_comment_makes_no_log),
        cmocka_unit_test(gaps_in_a_log_are_mended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
