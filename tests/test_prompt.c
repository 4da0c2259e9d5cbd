/* The commands, as a plain prompt runs them. */
#include <string.h>

#include "heapscope/design/presets.h"
#include "support/prompting.h"
#include "support/testing.h"

TEST(requests_are_taken_as_c_as_words_and_as_trace_lines)
{
    static const char *const forms[][2] = {
        {"p = malloc(24)", "p = malloc(24) returns 0x0020"},
        {"malloc 24", "a = malloc(24)"},
        {"q=malloc 1K", "q = malloc(1024)"},
        {"int *r = (int *) malloc(10 * sizeof(int) + 2); inspect r", "+ 42 payload"},
        {"char *w = malloc 010; inspect w", "+ 10 payload"},
        {"calloc 3 0x10", "b = calloc(3, 16)"},
        {"s = calloc(2, sizeof(char *))", "s = calloc(2, sizeof(char *))"},
        {"p = realloc(p, 64)", "p = realloc(p, 64)"},
        {"realloc a 8  # shrink", "a = realloc(a, 8)"},
        {"t = realloc(q, 16)", "t = realloc(q, 16)"},
        {"u = realloc(NULL, 8)", "u = realloc(NULL, 8)"},
        {"free(p)", "free(p) frees"},
        {"FREE t", "free(t) frees"},
        {"free 0x50", "free(a) frees"},
        {"free(NULL)", "does nothing"},
        {"a 0 24", "0 = malloc(24)"},
        {"v\u00a0=\u00a0malloc(2) // pasted", "v = malloc(2)"},
        {"r 0 48", "0 = realloc(0, 48)"},
        {"free 0", "free(0) frees"},
        {"a = malloc(1)", "a = malloc(1)"},
    };
    new_session("");
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_contains(say(forms[i][0]), forms[i][1]);
    assert_contains(say("check"), "sound");
}

TEST(a_mistake_is_explained_and_changes_nothing)
{
    static const char *const mistakes[][2] = {
        {"free(b)", "double free: b was freed by request 3"},
        {"f b", "double free"},
        {"free 0x50", "double free"},
        {"realloc b 8", "use after free"},
        {"free(appel)", "Did you mean 'apple'?"},
        {"f 9", "unknown name '9'"},
        {"malloc(-5)", "cannot be negative"},
        {"malloc 99999999999999999999", "64 bits"},
        {"calloc 4T 4T", "64 bits"},
        {"malloc(4T * 4T)", "64 bits"},
        {"malloc(24", "expected ')'"},
        {"malloc(1, 2)", "usage"},
        {"malloc", "usage"},
        {"malloc(sizeof(node))", "unknown type"},
        {"free 0x18", "starts at 0x0020"},
        {"free 0x9000", "outside the heap"},
        {"NULL = malloc(1)", "cannot be assigned"},
        {"x = free(apple)", "only malloc"},
        {"mallco 8", "Did you mean 'malloc'?"},
        {"fit worst", "set fit worst"},
        {"set fit best please", "'please' is too much"},
        {"set policy best", "Choices: list, fit"},
        {"set first fit", "Did you mean fit=first?"},
        {"versus best", "Did you mean fit=best?"},
        {"set alignment 8", "Did you mean 'align'?"},
        {"fit = worst", "set fit worst"},
        {"x = maloc(8)", "Did you mean 'malloc'?"},
        {"ste fit=worst", "unknown command"},
        {"apple[0] = 1", "as in int *apple"},
        {"free(apple + 8)", "starts at 0x0020"},
        {"export x.png", "must end in .svg"},
        {"set fti best", "Did you mean 'fit'?"},
        {"set fit bset", "Did you mean 'best'?"},
        {"set fit", "first, next, best, worst"},
        {"set header 7", "8, 4, 16, 32"},
        {"set split-below 101", "0 to 100"},
        {"set classes 64,32", "ascend"},
        {"set fit=best list=nope", "unknown list"},
        {"preset csap", "'csapp'"},
        {"show block", "'blocks'"},
        {"goto 9", "the last is 3"},
        {"goto paek", "'peak'"},
        {"step -1", "negative"},
        {"play fast", "steps a second"},
        {"break nobody", "Conditions"},
        {"break utilization > 7", "50%"},
        {"break diverge", "versus"},
        {"delete 4", "no breakpoint 4"},
        {"open /no/such/file", "/no/such/file"},
        {"write apple 0 2G", "1"},
        {"help colaesce", "'coalesce'"},
        {"explain 99", "decisions 1 to"},
        {"versus fit=no", "Choices"},
    };
    new_session("");
    say("apple = malloc(24); b = malloc(24); free b");
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_contains(refuse(mistakes[i][0]), mistakes[i][1]);
}

TEST(time_moves_both_ways)
{
    new_session("");
    assert_contains(say("open fragments"), "External fragmentation");
    assert_contains(say("step 2"), "[2/15] b = malloc(100)");
    assert_contains(say(""), "[4/15]");
    assert_contains(say("back"), "[3/15]");
    assert_contains(say("back 99"), "[0/15] At the start");
    assert_contains(say("goto peak"), "[13/15]");
    assert_string_equal(say(""), "");
    const char *played = say("play");
    assert_true(strstr(played, "[14/15]") && strstr(played, "[15/15]"));
    assert_contains(say("step"), "That was the last request");
}

TEST(a_typed_request_goes_in_at_the_position_and_undo_takes_it_out)
{
    new_session("");
    assert_contains(say("open fragments; goto 5; x = malloc(100)"),
                    "[6/16] x = malloc(100) returns 0x0050");
    assert_contains(say("step"), "e = malloc(30) returns 0x0130");
    assert_contains(say("undo; show blocks"), "0x0050           30  e");
    assert_contains(refuse("undo"), "no typed request");
    assert_contains(say("malloc 1; reset; step"), "[1/15]");
    assert_contains(say("reset all; malloc 1"), "[1/1] a = malloc(1)");
}

TEST(a_setting_replays_the_same_requests_on_another_heap)
{
    static const char *const fits[][2] = {
        {"first", "0x0020"}, {"next", "0x0160"}, {"best", "0x0110"}, {"worst", "0x0080"}};
    new_session("");
    say("open fits; goto end");
    for (size_t i = 0; i < COUNT_OF(fits); i++)
        assert_contains(say(formatted("set fit %s", fits[i][0])),
                        formatted("[14/14] y = malloc(24) returns %s", fits[i][1]));
    assert_contains(say("preset csapp"), "Now csapp: implicit · first fit");
    assert_contains(say("set min-block=3 heap-size=8G"),
                    "min-block works out at 16. In this design heap-size is at most 4G.");
    assert_contains(say("show settings"), "header      4");
}

TEST(each_kind_of_breakpoint_stops_a_run)
{
    static const char *const cases[][2] = {
        {"break 4", "[4/15]"},
        {"break e", "[6/15]"},
        {"break name b; step 2", "[5/15]"},
        {"break grow", "[13/15]"},
        {"set heap-size 600; break fail", "[13/15]"},
        {"break external > 30%", "[5/15]"},
        {"break payload>=270", "[9/15]"},
        {"break largest_free < 100", "[9/15]"},
        {"versus fit=worst; break diverge", "[6/15]"},
        {"break 4; delete 1", "[15/15]"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        new_session("");
        say(formatted("open fragments; %s", cases[i][0]));
        assert_contains(say("continue"), cases[i][1]);
    }
    say("goto 0; break used_blocks > 1; break 9");
    assert_contains(say("break"), "Breakpoint 2: used_blocks > 1.\nBreakpoint 3: position 9.");
    assert_contains(say("step 5"), "Stopped at breakpoint 2: used_blocks > 1.\n[2/15]");
    assert_lacks(say("play"), "[10/15]"); /* past the threshold, it does not stop again */
    assert_contains(say("back"), "[8/15]");
}

TEST(inspect_describes_a_block_by_name_or_by_address)
{
    new_session("");
    say("open fragments; goto 6");
    assert_string_equal(say("inspect e"),
                        "e: used at 0x0048, 48 B = 8 header + 30 payload + 2 padding + 8 footer\n"
                        "Request 6, e = malloc(30), returned 0x0050.\n"
                        "Left: a (48 B). Right: the free block at 0x0078 (80 B).\n");
    assert_contains(say("inspect 0x140"), "Number 2 of 2 on the list; next → NULL, prev → 0x0078.");
    assert_contains(say("inspect b"), "b has been freed");
    assert_contains(say("inspect 0x8"), "the prologue");
    assert_contains(say("preset buddy; inspect a"), "Its buddy is at 0x0058");
}

TEST(the_narration_says_why)
{
    static const char *const cases[][3] = {
        {"footer=none", "malloc 8; malloc 8; free b", "took a walk from the first block"},
        {"repeat=1", "malloc 8; malloc 8", "skips the search"},
        {"grow=fixed heap-size=128", "malloc 200", "the request failed: 96 B are free"},
        {"slack=lose", "malloc 480", "lost the 16 B left over"},
        {"split-below=50", "malloc 300", "too few for split-below"},
        {"buddy", "malloc 8; malloc 2000", "doubling 3 times"},
        {"buddy coalesce=right", "malloc 8; malloc 8; free a; free b", "the left is never tried"},
        {"split-below=53", "malloc 32; malloc 8; malloc 8; free b; realloc a 30",
         "so it is now 80 B"},
        {"", "malloc 8; malloc 8; b = realloc(a, 100)", "has leaked"},
        {"", "malloc 8; malloc 8; free a; malloc 8; free! a", "That block is c's now"},
        {"ece650", "malloc 8", "the heap grew by 40 B."},
        {"order=address", "malloc 8; malloc 8; malloc 8; malloc 8; free a; free c",
         "behind 1 block"},
        {"heap-size=600", "malloc 8; realloc a 1K", "The old block is untouched"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        new_session(cases[i][0]);
        assert_contains(say(cases[i][1]), cases[i][2]);
    }
}

TEST(help_covers_every_setting_preset_and_statistic)
{
    new_session("");
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        assert_contains(say(formatted("help %s", setting->name)),
                        formatted("%.20s", setting->trade_off));
    for (const Preset *preset = PRESETS; preset->name; preset++)
        assert_contains(say("help presets"), formatted("%.30s", preset->design));
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        assert_contains(say(formatted("help %s", statistic->name)), statistic->meaning);
    assert_contains(say("help"), "realloc NAME SIZE");
    assert_contains(say("help double free"), "free already");
}

static const char *completions(const Session *session, const char *line)
{
    size_t start = strlen(line);
    while (start > 0 && !strchr(" (,=;", line[start - 1]))
        start--;
    Words matches = {0};
    session_complete(session, line, start, &matches);
    const char *all = "";
    for (size_t i = 0; i < matches.count; i++)
        all = formatted("%s%s%s", all, i ? " " : "", matches.items[i]);
    words_free(&matches);
    return all;
}

TEST(tab_completes_what_can_stand_there)
{
    static const char *const cases[][2] = {
        {"ma", "malloc"},
        {"step; ins", "inspect"},
        {"p = re", "realloc("},
        {"set co", "coalesce"},
        {"set fit ", "first next best worst"},
        {"set list=seg", "segregated"},
        {"preset cs107-s", "cs107-segregated"},
        {"versus fi", "fit="},
        {"versus fit=b", "best"},
        {"free(ap", "apple"},
        {"write ap", "apple apricot"},
        {"show l", "lists leaks"},
        {"open frag", "fragments"},
        {"break util", "utilization"},
        {"help real", "realloc"},
        {"lesson co", "coalescing"},
        {"nonsense x", ""},
    };
    const Session *session = new_session("");
    say("apple = malloc(1); apricot = malloc(1); free apricot");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(completions(session, cases[i][0]), cases[i][1]);
    shell("mkdir 'my traces' && touch 'my traces/one.rep'");
    assert_string_equal(completions(session, formatted("open %s", scratch_path("my"))),
                        scratch_path("my traces/"));
    assert_string_equal(completions(session, formatted("open %s", scratch_path("my traces/o"))),
                        "traces/one.rep");
}

TEST(source_runs_a_file_and_names_the_line_that_fails)
{
    new_session("");
    assert_contains(
        say(formatted("source %s",
                      scratch_file("good", "\xef\xbb\xbf# title\r\n\r\na = malloc(8)\r\n\tsay hi; "
                                           "there\r\nexpect payload 8"))),
        "hi; there");
    assert_contains(
        refuse(formatted("source %s", scratch_file("bad", "\nexpect payload 9\nmalloc 1\n"))),
        "bad:2: payload is 8, not 9");
    assert_contains(refuse("expect \"no such words\""), "expected");
    const char *loop = scratch_file("loop", formatted("source %s\n", scratch_path("loop")));
    assert_contains(refuse(formatted("source %s", loop)), "does a file source itself?");
}

TEST(the_open_file_is_replaced_only_on_request)
{
    const char *path = scratch_file("mine.trace", "a 0 8\n");
    new_session("");
    say(formatted("open %s; malloc 4", path));
    assert_contains(refuse(formatted("save %s", path)), "save! to replace");
    assert_contains(refuse(formatted("export %s", scratch_path("./mine.trace"))),
                    "export! to replace");
    assert_contains(refuse(formatted("open %s", scratch_file("broken.trace", "a 0 8\nx\n"))),
                    "broken.trace:2");
    assert_contains(refuse(formatted("save %s", scratch_path("none/x"))), "folder does not exist");
    assert_string_equal(file_content(path), "a 0 8\n");
    say(formatted("save! \"%s\"", path));
    assert_string_equal(file_content(path), "a a 4\na 0 8\n");
}

TEST(work_that_cannot_be_rescued_is_not_dropped_unasked)
{
    Session *session = new_session("");
    session->front.is_interactive = true;
    assert_int_equal(setenv("XDG_STATE_HOME", scratch_file("not-a-folder", ""), 1), 0);
    say("malloc 8");
    assert_contains(refuse("open fits"), "could not be kept");
    assert_contains(say("open fits; step"), "[1/14]");
    assert_int_equal(setenv("XDG_STATE_HOME", scratch_path("kept"), 1), 0);
    assert_contains(say("malloc 8; reset"), "Your typed requests are kept");
}

TEST(what_calloc_cleared_is_still_clear_after_a_move)
{
    new_session("");
    say("p = calloc(4, 8); malloc 8; d = malloc(100); malloc 8; write d 0 100; free d; realloc p "
        "100");
    assert_contains(say("bytes p"), "0x0070  0000000000000000  payload\n       │ * 0x0078          "
                                    "     ...  the same, 3 more words");
}

TEST(a_design_that_crashes_wins_nothing_and_loses_no_position)
{
    new_session("min-block=64");
    say("a = malloc(16); b = malloc(16); write a 0 32; free b; malloc 1; malloc 1");
    const char *table = say("compare min-block=32,64");
    assert_contains(table, "\n  32            crashed");
    assert_contains(table, "\n▶ 64");
    assert_contains(say("set min-block 32"), "[4/6]");
    assert_contains(say("set min-block 64"), "[6/6]");
}

TEST(compare_weighs_the_whole_timeline)
{
    new_session("");
    assert_contains(refuse("compare"), "no requests");
    const char *table = say("open classes; compare list=explicit,segregated");
    assert_contains(table, "classes, 23 requests");
    assert_contains(table, "▶ segregated");
    assert_contains(table, "\n  explicit");
}

TEST(a_run_stops_at_a_line_of_a_recorded_program)
{
    new_session("");
    say(formatted(
        "open %s",
        scratch_file(
            "lines.trace",
            "a p 8 at=src/alist.c:4\na q 8 at=src/list.c:3\na r 8 at=src/list.c:4\nf p\n")));
    assert_contains(refuse("b list.c:5"), "no request comes from list.c:5");
    assert_contains(say("b list.c:4; continue"), "[3/4] list.c:4: r = malloc(8)");
    say(formatted("open %s", scratch_file("bug.trace",
                                          "a p 8 at=a.c:1\nwrite p 8 1 at=a.c:2\nf p at=a.c:3\n")));
    assert_contains(say("continue"), "[2/3] a.c:2: ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_stops_at_a_line_of_a_recorded_program),
        cmocka_unit_test(requests_are_taken_as_c_as_words_and_as_trace_lines),
        cmocka_unit_test(a_mistake_is_explained_and_changes_nothing),
        cmocka_unit_test(time_moves_both_ways),
        cmocka_unit_test(a_typed_request_goes_in_at_the_position_and_undo_takes_it_out),
        cmocka_unit_test(a_setting_replays_the_same_requests_on_another_heap),
        cmocka_unit_test(each_kind_of_breakpoint_stops_a_run),
        cmocka_unit_test(inspect_describes_a_block_by_name_or_by_address),
        cmocka_unit_test(the_narration_says_why),
        cmocka_unit_test(help_covers_every_setting_preset_and_statistic),
        cmocka_unit_test(tab_completes_what_can_stand_there),
        cmocka_unit_test(source_runs_a_file_and_names_the_line_that_fails),
        cmocka_unit_test(the_open_file_is_replaced_only_on_request),
        cmocka_unit_test(work_that_cannot_be_rescued_is_not_dropped_unasked),
        cmocka_unit_test(what_calloc_cleared_is_still_clear_after_a_move),
        cmocka_unit_test(a_design_that_crashes_wins_nothing_and_loses_no_position),
        cmocka_unit_test(compare_weighs_the_whole_timeline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
