/* The real program on a real terminal, driven through tmux. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "heapscope/base/array.h"
#include "heapscope/base/bundle.h"
#include "support/running.h"
#include "support/testing.h"

#define TMUX "tmux -u -S tmux.socket "
#define A_PANE "utilization" /* shows whenever the panes do */

enum { PATIENCE = 2000 }; /* looks at the screen before giving up; it says nothing about speed */

static void press(const char *keys)
{
    assert_int_equal(shell(TMUX "send-keys %s", keys).status, 0);
}

/* In hexadecimal, so that neither the shell nor tmux makes anything of them. */
static void send_bytes(const char *bytes)
{
    const char *codes = "-H";
    for (; *bytes; bytes++)
        codes = formatted("%s %x", codes, (unsigned char)*bytes);
    press(codes);
}

static void type(const char *line)
{
    press(formatted("-l -- '%s'", line));
    press("Enter");
}

static void paste(const char *text, bool is_marked)
{
    assert_int_equal(shell(TMUX "load-buffer %s \\; paste-buffer %s", scratch_file("paste", text),
                           is_marked ? "-p" : "")
                         .status,
                     0);
}

static const char *await(const char *question, const char *text)
{
    const char *answer = "";
    for (int look = 0; look < PATIENCE; look++) {
        answer = shell(TMUX "%s", question).out;
        if (strstr(answer, text))
            return answer;
        nanosleep(&(struct timespec){.tv_nsec = 15000000}, NULL);
    }
    printf("%s", answer);
    fail_msg("%s never showed \"%s\"", question, text);
    return answer;
}

/* The screen may be half drawn when this returns, so whatever else should be on it is awaited too.
 */
static const char *see(const char *text)
{
    return await("capture-pane -p", text);
}

static const char *ask(const char *format)
{
    return shell(TMUX "display -p '%s'", format).out;
}

/* Typing shows at the bottom, and after all that went before it. */
static const char *whole_screen(void)
{
    press("-l drawn");
    const char *screen = see("heap> drawn");
    press("C-u");
    see("heap>\n");
    return screen;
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
        ask("#{alternate_on}#{mouse_any_flag}#{mouse_sgr_flag}#{keypad_cursor_flag}#{cursor_flag}"),
        "00001\n");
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
    see("Best fit took 0x0018");
    see("464 B");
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
    await("display -p '#{cursor_x}'", "19\n");
    press("C-c");
    see("heap>\n");
    press("Up");
    see("heap> set fit worst");
    press("C-u C-t");
    see("heap> typed by inputrc");
    press("C-u");
    see(A_PANE);
    press("C-d");
    assert_lacks(see("ready:"), A_PANE);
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
    see("a: used at 0x0018");
    press("Space Space Space b");
    see(" 4/15");
    press("f");
    see("next fit");
    press("G Tab");
    see("Number 1 of 3 on the list");
    press("Down");
    see("Number 2 of 3 on the list");
    escape_to("heap>");
}

typedef struct {
    int column, row; /* from 1, as the mouse counts */
} Place;

static Place place_of(const char *text)
{
    const char *at = whole_screen(), *found = strstr(at, text);
    assert_non_null(found);
    Place place = {1, 1};
    for (; at < found; at++) {
        if (*at == '\n')
            place = (Place){1, place.row + 1};
        else
            place.column += ((unsigned char)*at & 0xC0) != 0x80;
    }
    return place;
}

/* Between them, their terminfo entries name both forms of mouse report, and three kinds of Home. */
static const char *const TERMINALS[] = {"xterm-256color", "screen", "rxvt"};

TEST(both_forms_of_mouse_report_are_read_whichever_terminfo_names)
{
    for (size_t i = 0; i < COUNT_OF(TERMINALS); i++) {
        start(formatted("TERM=%s heapscope", TERMINALS[i]));
        see("heap>");
        assert_string_equal(ask("#{mouse_any_flag}"), "1\n");
        type("only = malloc(480)");
        see("returns");
        const Place at = place_of("only"); /* its label on the map */
        const char *old_place = formatted("%c%c", ' ' + at.column, ' ' + at.row),
                   *new_place = formatted("%d;%d", at.column, at.row);
        send_bytes(formatted("\033[M %s\033[M#%styped", old_place, old_place)); /* down and up */
        see("only: used at 0x0018");
        see("heap> typed\n");
        press("C-u F1");
        see("more lines");
        send_bytes(
            "\033[Ma>$\033[Ma>$\033[M`>$\033[M\"\xf0$\033[M#\xf0$"); /* wheel; right button */
        see("↑ 3 more lines");
        send_bytes("\033[<65;30;4M\033[<65;30;4M");
        see("↑ 9 more lines");
        escape_to(A_PANE);
        send_bytes(formatted("\033[<0;%sM\033[<0;%smtyped", new_place, new_place));
        see("only: used at 0x0018");
        see("heap> typed\n");
    }
}

TEST(home_and_end_are_known_in_every_spelling_and_unknown_keys_type_nothing)
{
    for (size_t i = 0; i < COUNT_OF(TERMINALS); i++) {
        start(formatted("TERM=%s heapscope", TERMINALS[i]));
        see("heap>");
        send_bytes("5\033[7~4\033[8~6\033[1~3\033[4~7\033[H2\033[F8\033OH1\033OF9");
        send_bytes("\033[15~\033[99;9~\033[7$.");
        see("heap> 123456789.\n");
        press("C-u");
        type("a = malloc(200); b = malloc(200); c = malloc(40); free(b)");
        see("frees");
        escape_to("Browsing");
        send_bytes("\033[7~");
        see("a: used at");
        send_bytes("\033[8~");
        see("c: used at");
    }
}

TEST(an_inputrc_means_what_it_does_at_the_shell)
{
    scratch_file("inputrc", "\"\\e[A\": \"up \"\n\"\\e[1;5C\": \"ctrl-right \"\n"
                            "\"\\e[15~\": \"f5 \"\n\"\\ez\": \"alt-z \"\n");
    start("TERM=xterm INPUTRC=inputrc heapscope");
    see("heap>");
    press("Up C-Right F5 M-z .");
    see("heap> up ctrl-right f5 alt-z .\n");
    press("C-z");
    see("ready:");
    type("fg");
    see("heap> up");
    press("Up .");
    see("alt-z .up .\n");
}

TEST(every_refusal_in_a_paste_is_shown)
{
    for (int is_marked = 0; is_marked <= 1; is_marked++) {
        start("heapscope");
        see("heap>");
        paste("fre a\na = malloc(8)\nfree(zz)\nlast = malloc(9)\n", is_marked);
        see("last = malloc(9) returns");
        see("Error: fre a: ");
        see("Error: free(zz): ");
        whole_screen();
        type("next = malloc(1)");
        see("next = malloc(1) returns");
        assert_lacks(whole_screen(), "Error");
    }
}

TEST(a_paste_is_text_and_its_blank_lines_do_not_step)
{
    start("heapscope fragments");
    see("0/15");
    escape_to("Browsing");
    paste("step\t2\r\n\r\n  \n\004unfinished", true);
    see("heap> \\x04unfinished");
    see(" 2/15");
}

TEST(a_paste_at_the_plain_prompt_runs_line_by_line)
{
    start("heapscope --plain");
    see("heap>");
    paste("a = malloc(8)\n", true);
    press("Enter");
    see("[1/1] a = malloc(8)");
    paste("fre a\n\nb = malloc(9)\n", true);
    press("Enter");
    see("Did you mean 'free'?");
    see("[2/2] b = malloc(9)");
    press("Up Enter");
    see("[3/3] b = malloc(9)");
}

TEST(the_window_has_its_own_size_whatever_lines_and_columns_say)
{
    start("LINES=40 COLUMNS=120 heapscope");
    see("heap>");
    await("display -p '#{cursor_y}'", "22\n");
    resize(100, 30);
    await("display -p '#{cursor_y}'", "28\n");
    start("LINES=5 COLUMNS=20 heapscope");
    see("heap>");
    await("display -p '#{cursor_y}'", "22\n");
}

TEST(long_output_scrolls)
{
    start("heapscope");
    see("heap>");
    press("F1");
    assert_lacks(see("more lines"), "PgUp PgDn ");
    press("-N 20 NPage");
    see("PgUp PgDn ");
    escape_to(A_PANE);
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
    see(A_PANE);
    see("heap> half a li");
}

TEST(ctrl_c_stops_a_play_and_a_long_run)
{
    shell("heapscope gen random --count 400000 --live 200000 -o long.trace");
    start("heapscope --walk --preset csapp long.trace");
    see("0/400,000");
    type("play 20");
    await("capture-pane -p | head -n 1 | grep -v ' 0/'", "/400,000"); /* any step but the first */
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
    see(A_PANE);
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

/* `settings` go in the environment. Returns the screen with its colours. */
static const char *piped_trace_shown_with(const char *settings)
{
    start(
        formatted("heapscope gen ramp --count 8 | TERM=screen-256color %s heapscope -", settings));
    see("standard input");
    type("step 2");
    see("2/8");
    whole_screen();
    return shell(TMUX "capture-pane -e -p").out;
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

TEST(it_reads_without_colour_and_without_unicode)
{
    const char *usual = piped_trace_shown_with("");
    assert_contains(usual, "38;5");
    assert_false(is_ascii(usual));
    const char *bare = piped_trace_shown_with("LC_ALL=C NO_COLOR=1");
    assert_lacks(bare, "8;5");
    assert_true(is_ascii(bare));
}

TEST(explain_versus_and_bugs_show_on_the_screen)
{
    start("heapscope coalescing");
    see("0/13");
    type("goto end; explain");
    see("1 of 14");
    press("Enter Enter Enter Enter Enter");
    see("6 of 14  Merge");
    see("0x0058 192 B");
    escape_to("0x0058 320 B");
    type("versus coalesce=none");
    see("B: coalesce=none");
    see("80.0%");
    type("versus off; write g 0 64");
    see("damaged");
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
    see("Case 2:");
    see("merged into 0x0058 (128 B)");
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

/* Some commands say less there, and explain pauses, so a fact could hold only without a screen. */
TEST(every_lesson_goes_through_on_the_screen)
{
    need_linux();
    scratch_file("mm.c", file_content("examples/mm.c"));
    for (const Bundled *lesson = BUNDLED_LESSONS; lesson->name; lesson++) {
        const bool hunts = strstr(lesson->content, "# needs allocator:");
        start(formatted("heapscope lesson %s %s", lesson->name,
                        hunts ? "--allocator mm.c --cflags -DBUG" : ""));
        const char *first = formatted("%s 1 of ", lesson->name);
        const long steps = strtol(strstr(see(first), first) + strlen(first), NULL, 10);
        assert_in_range(steps, 5, 12);
        for (long step = 2; step <= steps; step++) {
            type("lesson next");
            see(formatted("%s %ld of", lesson->name, step));
            assert_lacks(whole_screen(), formatted("Error: %s:", lesson->name));
        }
    }
}

TEST(the_plain_prompt_has_readline_too)
{
    start("heapscope --plain");
    see("heap>");
    assert_lacks(whole_screen(), A_PANE);
    assert_string_equal(ask("#{alternate_on}"), "0\n");
    press("m a Tab 8 Enter");
    see("[1/1] a = malloc(8)");
    press("x");
    see("heap> x");
    press("C-c");
    see("\nheap>\n");
    press("Up Enter");
    see("[2/2] b = malloc(8)");
    press("C-d");
    see("Your typed requests are kept");
    assert_terminal_is_restored();
}

int main(int count, char **words)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typing_changes_the_heap_and_quitting_keeps_the_work),
        cmocka_unit_test(the_line_can_be_edited_completed_and_recalled),
        cmocka_unit_test(a_trace_is_stepped_both_ways_at_the_prompt_and_with_single_keys),
        cmocka_unit_test(both_forms_of_mouse_report_are_read_whichever_terminfo_names),
        cmocka_unit_test(home_and_end_are_known_in_every_spelling_and_unknown_keys_type_nothing),
        cmocka_unit_test(an_inputrc_means_what_it_does_at_the_shell),
        cmocka_unit_test(every_refusal_in_a_paste_is_shown),
        cmocka_unit_test(a_paste_is_text_and_its_blank_lines_do_not_step),
        cmocka_unit_test(a_paste_at_the_plain_prompt_runs_line_by_line),
        cmocka_unit_test(the_window_has_its_own_size_whatever_lines_and_columns_say),
        cmocka_unit_test(long_output_scrolls),
        cmocka_unit_test(any_size_is_survived),
        cmocka_unit_test(ctrl_c_stops_a_play_and_a_long_run),
        cmocka_unit_test(the_terminal_is_restored_on_ctrl_z_and_on_sigterm),
        cmocka_unit_test(a_file_that_does_not_open_leaves_its_error_on_a_sound_terminal),
        cmocka_unit_test(it_reads_without_colour_and_without_unicode),
        cmocka_unit_test(explain_versus_and_bugs_show_on_the_screen),
        cmocka_unit_test(a_lesson_and_a_quiz_go_on_at_a_key_press),
        cmocka_unit_test(every_lesson_goes_through_on_the_screen),
        cmocka_unit_test(the_plain_prompt_has_readline_too),
    };
    if (count > 1) /* a pattern for the names of those to run */
        cmocka_set_test_filter(words[1]);
    return cmocka_run_group_tests(tests, NULL, stop_tmux);
}
