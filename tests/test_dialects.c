/* Other courses' traces, and files that are taken for traces. */
#include "support/reading.h"

static void assert_design(const char *text, const char *design)
{
    const Reading reading = read_text(text);
    assert_string_equal(reading.error, "");
    assert_string_equal(reading.design, design);
}

TEST(other_words_mean_the_same_requests)
{
    assert_reads("3\nREQUEST 0 40\nREQUEST 1 60\nFREE 0\n", "a 0 40; a 1 60; f 0; ", "");
    assert_reads("pool first 500\nalloc X 40\nalloc Y 60\nfree X\n", "a X 40; a Y 60; f X; ", "");
    assert_reads("Malloc p 8\ncalloc q 2 4\nREALLOC p 9\nrelease q\n",
                 "a p 8; c q 2 4; r p 9; f q; ", "");
    assert_reads("RQ P1 40 B\nrq P2 60 b\nRL P1\nC\nSTAT\nX\n", "a P1 40; a P2 60; f P1; compact; ",
                 "");
    assert_reads("dataseg 0x10000\nheap explicit\nmode correctness\nstart\nm 0 40\nv\nf 0\nstop\n",
                 "a 0 40; f 0; ", "");
}

TEST(what_they_say_of_the_design_is_used)
{
    assert_design("pool worst 500\nalloc X 40\n", "paper fit=worst heap-size=500");
    assert_design("RQ P1 40 B\n", "paper fit=best");
    assert_design("dataseg 0x10000\nheap implicit\nm 0 40\n",
                  "default list=implicit heap-size=64K");
    assert_design("heap nextfit\nm 0 40\n", "default fit=next");
    assert_design("REQUEST 0 40\n", "");
}

TEST(what_cannot_be_followed_is_said)
{
    assert_contains(read_text("RQ P1 40 B\nRQ P2 60 W\n").warnings,
                    "t:2: this asks for another fit, but a run has only one: best fit");
    assert_contains(read_text("m 0 8\nheap implicit\n").warnings, "t:2: skipped a change of the");
    assert_contains(read_text("alloc X 8\nfree 4096\n").warnings,
                    "t:2: free of id 4096, which was never allocated");
    assert_refused("RQ P1 40 Q\n", "t:1: 'RQ P1 40 Q': expected F, N, B or W for the fit");
    assert_refused("2\nalloc 0 8\nalloc 40\n", "t:3: 'alloc 40': the size is missing");
}

TEST(a_free_may_repeat_the_size_but_not_give_another)
{
    assert_reads("a 7000 40\na 7048 60\nf 7000 40\nr 7048 9\nfree 7048 9\n",
                 "a 7000 40; a 7048 60; f 7000; r 7048 9; f 7048; ", "");
    assert_refused("a 0 40\nf 0 20\n", "t:2: 'f 0 20': expected nothing after f ID but the block's "
                                       "size, and 0 has 40 bytes");
}

TEST(statements_in_c_make_a_trace)
{
    assert_reads("p = malloc(40)\nq = malloc(60)\nfree(p)\n", "a p 40; a q 60; f p; ", "");
    assert_reads("/* one */\n/* two */\na = malloc(8); f = calloc(2, 4) // both\nfree (a);\nf f\n",
                 "a a 8; c f 2 4; f a; f f; ", "");
    const Reading typed = read_text("#define N 10\nint *v = malloc(N * sizeof *v);\n#define M 3\n"
                                    "w = malloc(M)\n");
    assert_contains(typed.requests, "; a v 40 c=");
    assert_contains(typed.requests, "; a w 3");
    assert_reads("#define N 10\na 0 8\n#define M 3\n", "a 0 8; ", "");
    assert_refused("int n = m;\np = malloc(8)\n", "t:1: 'int n = m;'");
    assert_refused("p = malloc(8)\nq = malloc(\n", "t:2: 'q = malloc('");
    assert_contains(read_text("p = malloc(8)\nfree(p); free(p)\n").warnings, "t:2: double free");
}

TEST(a_program_may_print_such_lines_before_its_log)
{
    assert_reads("request 1 200\nmalloc(8) = 0x10\n", "a 0 8; ", "");
    assert_string_equal(read_text("int n = 4\nok then\n--5-- malloc(8) = 0x10\n").requests,
                        "a 0 8; ");
}

TEST(a_title_may_begin_with_such_a_word)
{
    assert_reads("Free blocks\na 0 8\n", "a 0 8; ", "");
    assert_reads("Request trace 2\na 0 8\n", "a 0 8; ", "");
}

TEST(a_call_that_is_not_understood_is_not_the_programs_own_line)
{
    assert_refused("   10 : malloc(32)  = 0x7000   32\n   20 : free(0x7000)    0 (-32)\n",
                   "t:1: this looks like a log of allocator calls, but not as valgrind");
    static const char *const LOGS[] = {
        "malloc(8) = 0x10\nfree(0x10) 0 (-8)\n",
        "malloc(8) = 0x10\nmalloc(9) = 0x20 9\n",
        "malloc(8) = 0x10\nposix_memalign(0x7ffc, 64, 9) = 0\n",
        "malloc(8) = 0x10\nstep (2)free(0x10) = <void>\n",
        "--5-- malloc(8) = 0x10\nfree(0x10)\n",
        "--5-- malloc(8) = 0x10\n--5-- calloc(8) = 0x20\n",
        "@ a:[0x1] + 0x10 0x8\n@ a:[0x2] - \n",
    };
    for (size_t i = 0; i < COUNT_OF(LOGS); i++)
        assert_contains(read_text(LOGS[i]).warnings,
                        "t:2: skipped what looks like an allocator call, but is not understood");
    assert_reads("malloc(32)=0x9ee010\nfree(0x9ee010)\n", "a 0 32; f 0; ", "");
}

TEST(a_file_of_another_kind_is_named)
{
    assert_refused("puts(\"hi\") = 3\nfflush(0x7f00) = 0\n+++ exited (status 0) +++\n",
                   "t is an ltrace log with no allocator calls");
    assert_refused("desc: (none)\ncmd: ./a\ntime_unit: i\n#-----\nsnapshot=0\n", "massif");
    assert_refused("v 10400 3\nX ./a\nI 1000 5e293e\n", "t is heaptrack's data");
    assert_refused("// mine\n{\n  \"format\": 1\n}\n", "t:2: this is JSON after a comment");
    assert_refused("# mine\n{\"format\": 1}\n", "t:2: this is JSON after a comment");
    assert_refused("```json\n{\"format\": 1}\n```\n", "t:2: this is JSON in a Markdown fence");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_words_mean_the_same_requests),
        cmocka_unit_test(what_they_say_of_the_design_is_used),
        cmocka_unit_test(what_cannot_be_followed_is_said),
        cmocka_unit_test(a_free_may_repeat_the_size_but_not_give_another),
        cmocka_unit_test(statements_in_c_make_a_trace),
        cmocka_unit_test(a_program_may_print_such_lines_before_its_log),
        cmocka_unit_test(a_title_may_begin_with_such_a_word),
        cmocka_unit_test(a_call_that_is_not_understood_is_not_the_programs_own_line),
        cmocka_unit_test(a_file_of_another_kind_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
