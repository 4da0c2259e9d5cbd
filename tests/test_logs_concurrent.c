/* Logs of programs with threads and children. The lines have the shapes that the real tools gave.
 */
#include <inttypes.h>

#include "support/reading.h"

TEST(valgrind_keeps_a_call_that_a_thread_interrupts)
{
    assert_reads("--9-- malloc(500)malloc(40) = 0x1000\n--9--  = 0x2000\n", "a 0 40; a 1 500; ",
                 "");
    assert_reads("--9-- malloc(40) = 0x1000\n--9-- malloc(500)free(0x1000)\n--9--  = 0x2000\n",
                 "a 0 40; f 0; a 1 500; ", "");
    assert_reads("--9-- malloc(8) = 0x10\n"
                 "--9-- calloc(2,3)malloc_usable_size(0x10) = 8\n"
                 "--9-- realloc(0x10,0)free(0x10)\n"
                 "--9--  = 0\n"
                 "--9--  = 0x20\n",
                 "a 0 8; f 0; c 1 2 3; ", "");
}

TEST(valgrind_hands_over_a_realloc_across_an_interruption)
{
    assert_reads("--9-- realloc(0x0,7)free(0x0)\n--9-- malloc(7) = 0x10\n", "a 0 7; ", "");
    assert_reads("--9-- realloc(0x0,7) = 0x10\n"
                 "--9-- realloc(0x0,7)free(0x0)\n"
                 "--9-- malloc(7) = 0x20\n"
                 "--9--  = 0x30\n"
                 "--9-- realloc(0x10,0) = 0x0\n",
                 "a 0 7; a 1 7; a 2 7; f 0; ", "");
}

TEST(valgrind_says_what_it_cannot_know)
{
    assert_reads("--9-- malloc(1)malloc(2)free(0x0)\n--9--  = 0x10\n", "a 0 1; ",
                 "t:2: several threads wait for this result, and it goes to the one that came "
                 "first\nt:1: skipped a call whose result the log does not show\n");
    assert_reads("--9-- malloc(1) = 0x10\n==9==   total heap usage: 1,001 allocs, 0 frees\n",
                 "a 0 1; ", "t:2: valgrind counted 1,001 allocations, but the log shows 1\n");
    assert_contains(read_text("--9-- malloc(1)--10-- malloc(2) = 0x10\n = 0x20\n").warnings,
                    "t:1: this result may be another process's");
}

TEST(valgrind_finds_a_result_behind_the_programs_words)
{
    assert_reads("--9-- malloc(1)hello\n = 0x10\n--9-- malloc(2)hello = 0x20\n", "a 0 1; a 1 2; ",
                 "");
}

TEST(valgrind_frees_everything_at_exec)
{
    assert_reads("==9== Command: ./a\n--9-- malloc(10) = 0x40\n"
                 "==9== Command: ./b\n--9-- malloc(777) = 0x80\n",
                 "a 0 10; f 0; a 1 777; ", "");
}

static uint64_t number_after(const char *text, const char *label)
{
    const char *cursor = strstr(text, label);
    assert_non_null(cursor);
    uint64_t number = 0;
    for (cursor += strlen(label); *cursor != ' '; cursor++)
        number = *cursor == ',' ? number : number * 10 + (uint64_t)(*cursor - '0');
    return number;
}

TEST(a_threaded_valgrind_log_agrees_with_its_summary)
{
    if (shell("valgrind --version").status != 0)
        skip();
    assert_int_equal(shell("cc -fno-builtin -pthread $ROOT/tests/fixtures/logs/threads.c -o threads"
                           " && valgrind --trace-malloc=yes --fair-sched=yes ./threads 2>log")
                         .status,
                     0);
    Trace trace = {0};
    Words warnings = {0};
    Error error;
    Input *const input = input_open(scratch_path("log"), &error);
    assert_true(trace_read(&trace, input, &warnings, NULL, &error));
    uint64_t allocations = 0, frees = 0, bytes = 0;
    for (size_t i = 0; i < trace.requests.count; i++) {
        const Request request = trace.requests.items[i];
        allocations += request.kind != REQUEST_FREE;
        frees += request.kind == REQUEST_FREE || request.kind == REQUEST_REALLOC;
        bytes += request.size;
    }
    const char *const summary = shell("grep 'total heap usage' log").out;
    assert_int_equal(allocations, number_after(summary, "usage: "));
    assert_int_equal(frees, number_after(summary, "allocs, "));
    assert_int_equal(bytes, number_after(summary, "frees, "));
    words_free(&warnings);
    trace_free(&trace);
    input_close(input);
}

TEST(ltrace_leaves_out_a_child_however_it_was_made)
{
    static const char *const CHILDREN[] = {
        "7 vfork(0x7ffc, 0 <unfinished ...>\n8 <... vfork resumed> ) = 0\n8 malloc(777) = 0x60\n",
        "7 vfork( <unfinished ...>\n8 malloc(777) = 0x60\n7 <... vfork resumed> ) = 0x8\n",
        "7 clone(0x55ad, 0x55ae, 17, 0) = 0x8\n8 malloc(777) = 0x60\n",
        "7 system(\"ls\" <no return ...>\n8 --- Called exec() ---\n8 malloc(777) = 0x60\n",
        "8 --- Called exec() ---\n8 pthread_create(0x7ff, 0) = 0\n9 malloc(777) = 0x60\n",
        "7 posix_spawn(0x7ffe <no return ...>\n8 --- Called exec() ---\n8 malloc(777) = 0x60\n",
        "8 a->malloc(777) = 0x60\n8 +++ exited (status 0) +++\n7 --- SIGCHLD (Child exited) ---\n",
        "8 a->malloc(777) = 0x60\n7 waitpid(-1, 0, 0) = 8\n",
    };
    for (size_t i = 0; i < COUNT_OF(CHILDREN); i++) {
        const Reading reading = read_text(formatted("%s7 malloc(10) = 0x60\n", CHILDREN[i]));
        assert_string_equal(reading.requests, "a 0 10; ");
        assert_contains(reading.warnings, "skipped a call by another process\n");
        assert_lacks(reading.warnings, "taken for");
    }
    assert_string_equal(
        read_text("7 malloc(1) = 0x10\n7 +++ exited (status 0) +++\n8 malloc(2) = 0x20\n").requests,
        "a 0 1; ");
}

TEST(ltrace_keeps_threads_in)
{
    assert_reads("7 malloc(5) = 0x10\n8 free(0x10) = <void>\n8 +++ exited (status 0) +++\n",
                 "a 0 5; f 0; ", "");
    assert_reads("7 fork() = 8\n7 pthread_create(0x7ff, 0) = 0\n9 malloc(5) = 0x10\n"
                 "7 clone(0x55ad, 0x55ae, 0x3d0f00, 0) = 10\n10 free(0x10) = <void>\n",
                 "a 0 5; f 0; ", "");
    assert_contains(
        read_text("8 --- Called exec() ---\n7 puts(\"\") = 1\n9 malloc(5) = 0x10\n").warnings,
        "t:3: 9 is taken for a thread");
}

TEST(ltrace_puts_a_realloc_before_the_reuse_of_its_old_block)
{
    assert_reads("7 malloc(5) = 0x10\n7 realloc(0x10, 99 <unfinished ...>\n8 malloc(6) = 0x10\n"
                 "7 <... realloc resumed> ) = 0x40\n8 free(0x10) = <void>\n",
                 "a 0 5; r 0 99; a 1 6; f 1; ", "");
}

TEST(ltrace_frees_everything_at_exec)
{
    assert_reads("malloc(10) = 0x40\nexecv(\"./b\", 0x7ffe <no return ...>\n"
                 "--- Called exec() ---\nmalloc(777) = 0x80\n",
                 "a 0 10; f 0; a 1 777; ", "");
}

TEST(mtrace_counts_nothing_twice_after_a_fork)
{
    assert_reads("= Start\n@ a:[0x1] + 0x10 0xa\n@ a:[0x2] + 0x20 0x309\n"
                 "= Start\n@ a:[0x1] + 0x10 0xa\n@ a:[0x3] - 0x10\n",
                 "a 0 10; f 0; ",
                 "t:4: the log starts again, as it does after a fork, so only its last part is "
                 "read\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(valgrind_keeps_a_call_that_a_thread_interrupts),
        cmocka_unit_test(valgrind_hands_over_a_realloc_across_an_interruption),
        cmocka_unit_test(valgrind_says_what_it_cannot_know),
        cmocka_unit_test(valgrind_finds_a_result_behind_the_programs_words),
        cmocka_unit_test(valgrind_frees_everything_at_exec),
        cmocka_unit_test(a_threaded_valgrind_log_agrees_with_its_summary),
        cmocka_unit_test(ltrace_leaves_out_a_child_however_it_was_made),
        cmocka_unit_test(ltrace_keeps_threads_in),
        cmocka_unit_test(ltrace_puts_a_realloc_before_the_reuse_of_its_old_block),
        cmocka_unit_test(ltrace_frees_everything_at_exec),
        cmocka_unit_test(mtrace_counts_nothing_twice_after_a_fork),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
