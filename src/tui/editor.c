#include "editor.h"

#include <stdio.h>
#include <string.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "heapscope/base/must.h"
#include "signals.h"

enum { HISTORY_LENGTH = 1000 };

/* Readline's hooks take no context, so there can be only one editor. */
static struct {
    EditorClient client;
    Text history_path;
    const char *fed, *fed_end;
    Words matches;
    FILE *nowhere;
} editor;

static int next_byte(FILE *stream)
{
    (void)stream;
    if (editor.fed < editor.fed_end)
        return (unsigned char)*editor.fed++;
    /* A few commands read their argument at once, and do not come back for it. */
    const Key key = key_wait(-1) ? key_read() : (Key){0};
    return key.length == 1 ? (unsigned char)key.bytes[0] : CTRL('G');
}

static int has_fed_bytes(void)
{
    return editor.fed < editor.fed_end;
}

static void draw_nothing(void)
{
}

static void show_matches(char **matches, int count, int longest)
{
    (void)longest;
    editor.client.on_matches(editor.client.context, matches + 1, count);
}

static char *next_match(const char *word, int number)
{
    (void)word;
    return (size_t)number < editor.matches.count ? must_copy_string(editor.matches.items[number])
                                                 : NULL;
}

static char **complete(const char *word, int start, int end)
{
    char *line = must_copy_string(rl_line_buffer);
    line[end] = '\0';
    session_complete(editor.client.session, line, (size_t)start, &editor.matches);
    free(line);
    rl_attempted_completion_over = 1;
    /* "malloc(", "fit=" and "folder/" go on without a space, and so does an argument in brackets.
     */
    const char *only = editor.matches.count == 1 ? editor.matches.items[0] : " ";
    rl_completion_suppress_append =
        strchr("(=/", only[strlen(only) - 1]) || (start > 0 && rl_line_buffer[start - 1] == '(');
    char **matches = rl_completion_matches(word, next_match);
    words_free(&editor.matches);
    return matches;
}

/* Each line goes to the file at once, so that neither a crash nor a second heapscope loses it. */
static void remember(const char *line)
{
    const HIST_ENTRY *last = history_length ? history_get(history_base + history_length - 1) : NULL;
    if (!line[strspn(line, " \t")] || (last && string_equals(last->line, line)))
        return;
    add_history(line);
    const char *path = text_string(&editor.history_path);
    if (*path && append_history(1, path) != 0)
        write_history(path);
}

static void pass_on(const char *line)
{
    if (line)
        remember(line);
    editor.client.on_line(editor.client.context, line);
}

/* Readline gives a paste as one string. A blank line in it is no press of Enter. */
static void pass_on_each(char *lines)
{
    char *rest = NULL;
    for (const char *line = strtok_r(lines, "\r\n", &rest);
         line && !editor.client.session->wants_to_quit && !signals_want_exit();
         line = strtok_r(NULL, "\r\n", &rest))
        if (line[strspn(line, " \t")])
            pass_on(line);
}

static void accept_line(char *line)
{
    if (line && strpbrk(line, "\r\n"))
        pass_on_each(line);
    else
        pass_on(line);
    free(line);
    rl_set_prompt(session_prompt(editor.client.session));
    if (editor.client.session->wants_to_quit)
        rl_callback_handler_remove(); /* or it would print one more prompt */
}

static void keep_off_the_terminal(void)
{
    editor.nowhere = fopen("/dev/null", "w");
    rl_outstream = editor.nowhere ? editor.nowhere : stderr;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_getc_function = next_byte;
    rl_input_available_hook = has_fed_bytes;
    rl_completion_display_matches_hook = show_matches;
    /* Only now, since readline takes a terminal that it does not draw on for a dumb one, and would
     * not learn its keys. */
    rl_initialize();
    rl_redisplay_function = draw_nothing;
}

void editor_open(EditorClient client)
{
    static char word_breaks[] = " \t(,=;";
    editor.client = client;
    rl_readline_name = "heapscope";
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_attempted_completion_function = complete;
    rl_completer_word_break_characters = word_breaks;
    rl_variable_bind("show-all-if-ambiguous",
                     "on"); /* before the user's inputrc, which may differ */
    if (client.on_matches)
        keep_off_the_terminal();
    using_history();
    if (state_path(&editor.history_path, "history")) {
        history_truncate_file(text_string(&editor.history_path), HISTORY_LENGTH);
        read_history(text_string(&editor.history_path));
    }
    rl_callback_handler_install(session_prompt(client.session), accept_line);
}

void editor_close(void)
{
    rl_callback_handler_remove();
    text_free(&editor.history_path);
    if (editor.nowhere)
        fclose(editor.nowhere);
    editor.nowhere = NULL;
    rl_outstream = stdout;
}

static void feed(const char *bytes, size_t count)
{
    editor.fed = bytes;
    editor.fed_end = bytes + count;
    while (has_fed_bytes() && !editor.client.session->wants_to_quit)
        rl_callback_read_char();
    editor.fed = editor.fed_end = NULL;
}

static bool is_searching(void)
{
    return RL_ISSTATE(RL_STATE_ISEARCH | RL_STATE_NSEARCH) != 0;
}

/* Readline would give up halfway through such a sequence, and insert the rest. */
static bool is_unbound_sequence(const Key *key)
{
    return key->length > 2 && !rl_function_of_keyseq(key->bytes, NULL, NULL);
}

void editor_press(const Key *key)
{
    if (!is_unbound_sequence(key))
        feed(key->bytes, key->length);
    else if (key->code == PRESS_HOME)
        rl_beg_of_line(1, 0);
    else if (key->code == PRESS_END)
        rl_end_of_line(1, 0);
}

void editor_paste(const Key *key)
{
    if (key->code == '\r' || key->code == '\n' || is_searching())
        feed(key->bytes, key->length);
    else
        rl_insert_text(key->code == '\t' ? " " : key->bytes);
}

void editor_read(void)
{
    rl_callback_read_char();
}

void editor_suspend(void)
{
    rl_deprep_terminal();
    signals_suspend();
    rl_prep_terminal(1);
    rl_forced_update_display();
}

void editor_resize(void)
{
    rl_resize_terminal();
}

void editor_discard_line(void)
{
    if (is_searching() && editor.client.on_matches)
        feed((const char[]){CTRL('G')}, 1);
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_crlf();
    rl_callback_handler_install(session_prompt(editor.client.session), accept_line);
}

bool editor_is_empty(void)
{
    return rl_end == 0 && !is_searching();
}

bool editor_takes_escape(void)
{
    if (is_searching()) {
        feed("\n", 1); /* ends the search and keeps the line */
        return true;
    }
    if (rl_end == 0 || !string_equals(rl_get_keymap_name(rl_get_keymap()), "vi-insert"))
        return false;
    rl_vi_movement_mode(1, ESC);
    return true;
}

int editor_add_line(Text *text)
{
    char *before_cursor = must_copy_string(rl_line_buffer);
    before_cursor[rl_point] = '\0';
    text_add(text, IN_BOLD);
    text_add_safely(text, is_searching() && rl_display_prompt
                              ? rl_display_prompt
                              : session_prompt(editor.client.session));
    text_add(text, IN_PLAIN);
    text_add_safely(text, before_cursor);
    const int column = markup_width(text_string(text)); /* rl_point counts bytes, not columns */
    text_add_safely(text, rl_line_buffer + rl_point);
    free(before_cursor);
    return column;
}
