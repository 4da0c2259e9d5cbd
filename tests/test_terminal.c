/* The real program on a real terminal, driven through tmux. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support/testing.h"

#define TMUX "tmux -u -S tmux.socket "

enum { PATIENCE = 1000 }; /* looks at the screen before giving up; it says nothing about speed */

static void press(const char *keys)
{
    assert_int_equal(shell(TMUX "send-keys %s", keys).status, 0);
}

static void type(const char *line)
{
    press(formatted("-l -- '%s'", line));
    press("Enter");
}

static const char *wait_until(const char *text, bool is_wanted)
{
    const char *screen = "";
    for (int look = 0; look < PATIENCE; look++) {
        screen = shell(TMUX "capture-pane -p").out;
        if ((strstr(screen, text) != NULL) == is_wanted)
            return screen;
        nanosleep(&(struct timespec){.tv_nsec = 15000000}, NULL);
    }
    printf("%s", screen);
    fail_msg("the screen %s \"%s\"", is_wanted ? "never showed" : "still shows", text);
    return screen;
}

static const char *see(const char *text)
{
    return wait_until(text, true);
}

/* Escape alone is told from the start of a sequence by the pause after it, so its effect is
 * awaited. */
static void escape_to(const char *text)
{
    press("Escape");
    see(text);
}

static int stop_tmux(void **state)
{
    (void)state;
    shell(TMUX "kill-server; rm -f tmux.socket");
    return 0;
}

/* A shell with job control runs the command, and is still there afterwards. */
static void start(const char *command)
{
    stop_tmux(NULL);
    assert_int_equal(
        shell(
            "unset NO_COLOR; LC_ALL=$(locale -a | grep -i -E '^(C|en_US).utf-?8' | head -n 1) " TMUX
            "-f /dev/null start-server \\; set -g status off \\; new-session -d -x 80 -y 24 "
            "'PS1=ready: ENV= sh -i'")
            .status,
        0);
    see("ready:");
    type(formatted("stty -g >before; %s", command));
}

static void assert_terminal_is_restored(void)
{
    see("ready:");
    type("stty -g >after; cmp before after && echo same$((1+1))");
    see("same2");
    assert_string_equal(
        shell(TMUX "display -p '#{alternate_on}#{mouse_any_flag}#{cursor_flag}'").out, "001\n");
}

static void resize(int width, int height)
{
    assert_int_equal(shell(TMUX "resize-window -x %d -y %d", width, height).status, 0);
}

TEST(typing_changes_the_heap_and_quitting_keeps_the_work)
{
    start("heapscope --fit best");
    see("Try a = malloc(24)");
    type("a = malloc(24)");
    assert_contains(see("Best fit took 0x0018"), "head → 0x0048    464 B");
    type("fre a");
    see("Did you mean 'free'?");
    type("quit");
    see("Your typed requests are kept: heapscope --fit=best ");
    assert_terminal_is_restored();
    assert_string_equal(shell("cat state/heapscope/*.trace").out, "a a 24\n");
}

TEST(the_line_can_be_edited_completed_and_recalled)
{
    scratch_file("inputrc", "\"\\C-t\": \"typed by inputrc\"\n");
    start("INPUTRC=inputrc heapscope");
    see("heap>");
    press("s e Tab f i Tab");
    see("heap> set fit");
    press("Tab");
    see("best · first · next · worst");
    press("w Tab Enter");
    see("· worst fit ·");
    press("-l 'é = alloc(7)x'");
    press("BSpace Home DC q Right Right Right m End");
    see("heap> q = malloc(7)\n");
    assert_string_equal(shell(TMUX "display -p '#{cursor_x}'").out, "19\n");
    press("C-c");
    see("heap>\n");
    press("Up");
    see("heap> set fit worst");
    press("C-u C-t");
    see("heap> typed by inputrc");
    press("C-u C-d");
    assert_terminal_is_restored();

    type("heapscope");
    see("heap>");
    press("C-r w o r");
    see("wor': set fit worst");
    press("Enter");
    see("· worst fit ·");
}

TEST(a_trace_is_stepped_both_ways_at_the_prompt_and_with_single_keys)
{
    start("heapscope fragments");
    see("0/15");
    press("Enter Enter Enter");
    see("▶ 3 c = malloc(40)");
    type("back");
    see("▶ 2 b = malloc(100)");
    escape_to("b: used at 0x0048");
    press("Left");
    assert_contains(see("a: used at 0x0018"), "{{");
    press("Space Space Space b");
    see(" 4/15");
    press("f");
    see("next fit");
    press("G Tab");
    see("Number 1 of 3 on the list");
    press("Down");
    see("Number 2 of 3 on the list");
    press("+ +");
    see(" 2 B a cell");
    escape_to("heap>");
    press("-l '\033[<0;30;3M\033[<0;30;3m'");
    see(" at 0x0018");
}

TEST(long_output_scrolls)
{
    start("heapscope");
    see("heap>");
    press("F1");
    assert_lacks(see("more lines"), "PgUp PgDn ");
    press("NPage NPage NPage NPage");
    see("PgUp PgDn ");
    escape_to("Fragmentation");
}

TEST(any_size_is_survived)
{
    start("heapscope fragments");
    see("0/15");
    type("goto 6");
    press("-l 'half a li'");
    resize(160, 50);
    see("Over the whole trace");
    resize(40, 10);
    see("Terminal too small");
    resize(2, 1);
    resize(60, 18);
    assert_contains(see("Fragmentation"), "heap> half a li");
}

TEST(ctrl_c_stops_a_play_and_a_long_run)
{
    shell("heapscope gen random --count 400000 --live 200000 -o long.trace");
    start("heapscope --walk --preset csapp long.trace");
    see("0/400,000");
    type("play 20");
    see("▶ 3");
    press("C-c");
    see("Enter step");
    type("goto end");
    see("Replaying");
    press("C-c");
    see("Error: stopped at ");
    type("check");
    see("The heap is sound");
}

TEST(the_terminal_is_restored_on_ctrl_z_and_on_sigterm)
{
    start("sh -c \"echo \\$\\$ >pid; exec heapscope\"");
    see("heap>");
    type("malloc 8");
    see("a = malloc(8)");
    press("C-z");
    assert_terminal_is_restored();
    type("fg");
    see("Fragmentation");
    type("malloc 9");
    see("b = malloc(9) returns");
    assert_int_equal(kill((pid_t)strtol(file_content(scratch_path("pid")), NULL, 10), SIGTERM), 0);
    see("Your typed requests are kept");
    assert_terminal_is_restored();
}

TEST(a_file_that_does_not_open_leaves_its_error_on_a_sound_terminal)
{
    start("heapscope nothing.rep; echo status $?");
    assert_contains(see("status 1"), "nothing.rep");
    assert_terminal_is_restored();
}

TEST(it_reads_without_colour_and_without_unicode)
{
    start("heapscope gen ramp --count 8 | LC_ALL=C NO_COLOR=1 heapscope -");
    see("standard input");
    type("step 2");
    for (const char *at = see("2/8"); *at; at++)
        assert_true((unsigned char)*at < 0x80);
    assert_contains(see("<<"), "# payload");
    assert_lacks(shell(TMUX "capture-pane -e -p").out, "38;5");
}

TEST(explain_versus_and_bugs_show_on_the_screen)
{
    start("heapscope coalescing");
    see("0/13");
    type("goto end; explain");
    see("1 of 14");
    press("Enter Enter Enter Enter Enter");
    assert_contains(see("6 of 14  Merge"), "head → 0x0058    192 B");
    escape_to("head → 0x0058    320 B");
    type("versus coalesce=none");
    assert_contains(see("B: coalesce=none"), "80.0%");
    type("versus off; write g 0 64");
    assert_contains(see("damaged"), "!!");
}

TEST(a_lesson_and_a_quiz_go_on_at_a_key_press)
{
    start("heapscope lesson coalescing");
    see("Eight blocks");
    press("Enter");
    see("Case 1:");
    type("free a");
    see("free(a) frees");
    press("Enter");
    assert_contains(see("Case 2:"), "merged into 0x0058 (128 B)");
    type("explain");
    see("1 of 10");
    escape_to("merged into 0x0058 (128 B)");
    type("quiz 5");
    see("Question 1 of 9");
    press("F1");
    assert_contains(see("Requests"), "Question 1 of 9");
    type("1");
    see("No. The answer is 0x");
    press("Enter");
    see("Question 2 of 9");
}

TEST(the_plain_prompt_has_readline_too)
{
    start("heapscope --plain");
    see("heap>");
    press("m a Tab 8 Enter");
    see("[1/1] a = malloc(8)");
    press("x C-c Up Enter");
    see("[2/2] b = malloc(8)");
    press("C-d");
    wait_until("Fragmentation", false);
    assert_terminal_is_restored();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typing_changes_the_heap_and_quitting_keeps_the_work),
        cmocka_unit_test(the_line_can_be_edited_completed_and_recalled),
        cmocka_unit_test(a_trace_is_stepped_both_ways_at_the_prompt_and_with_single_keys),
        cmocka_unit_test(long_output_scrolls),
        cmocka_unit_test(any_size_is_survived),
        cmocka_unit_test(ctrl_c_stops_a_play_and_a_long_run),
        cmocka_unit_test(the_terminal_is_restored_on_ctrl_z_and_on_sigterm),
        cmocka_unit_test(a_file_that_does_not_open_leaves_its_error_on_a_sound_terminal),
        cmocka_unit_test(it_reads_without_colour_and_without_unicode),
        cmocka_unit_test(explain_versus_and_bugs_show_on_the_screen),
        cmocka_unit_test(a_lesson_and_a_quiz_go_on_at_a_key_press),
        cmocka_unit_test(the_plain_prompt_has_readline_too),
    };
    return cmocka_run_group_tests(tests, NULL, stop_tmux);
}
