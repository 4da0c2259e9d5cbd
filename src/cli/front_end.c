#include "front_end.h"

#include <fcntl.h>
#include <unistd.h>

#include "heapscope/teach/commands.h"
#include "heapscope/teach/lesson.h"
#include "heapscope/trace/input.h"
#include "heapscope/tui/tui.h"
#include "student.h"

typedef struct {
    const Invocation *invocation;
    Begin begin;
} Start;

static void print_wrapped(const Text *markup, Display display, bool is_wrapped)
{
    Text lines = {0};
    if (is_wrapped)
        markup_add_wrapped(&lines, text_string(markup), display.width);
    markup_print(stdout, text_string(is_wrapped ? &lines : markup), display);
    text_free(&lines);
}

/* For a script, a sentence stays on one line, where grep can find it. */
static void flush_plainly(Session *session)
{
    const Display display = session->front.display;
    cli_end_progress();
    cli_warn(&session->warnings);
    print_wrapped(&session->said, display, true);
    print_wrapped(&session->output, display, display.is_terminal);
    session_clear_output(session);
    if (fflush(stdout) != 0) { /* nobody is listening any more */
        session->wants_to_quit = true;
        session->play_rate = 0;
    }
}

/* Free the session even after a failure. */
static bool start_plainly(Session *session, const Invocation *invocation, Error *error)
{
    session_init(session, &invocation->settings, invocation->walk);
    session->more_commands = TEACHING_COMMANDS;
    session->strict = invocation->strict;
    session->front = (FrontEnd){.display = display_of(stdout), .flush = flush_plainly};
    session->timeline.progress = cli_progress();
    Student *student;
    return cli_load_student(invocation, &student, error) &&
           (!student || timeline_set_student(&session->timeline, student, error));
}

int front_end_run_once(const Invocation *invocation, Begin begin)
{
    Session session;
    Error error;
    const bool succeeded =
        start_plainly(&session, invocation, &error) && begin(&session, invocation, &error);
    flush_plainly(&session);
    session_free(&session);
    return succeeded ? EXIT_DONE : cli_fail(&error);
}

/* A command that fails does not end a pipe, but is remembered in the exit status. */
static int read_pipe(Session *session)
{
    Error error;
    Input *input = input_open("-", &error);
    if (!input)
        return cli_fail(&error);
    int status = EXIT_DONE;
    char *line;
    InputStatus read = INPUT_END;
    while (!session->wants_to_quit &&
           (read = input_next_line(input, &line, &error)) == INPUT_LINE) {
        if (!session_enter(session, line, &error)) {
            error_prefix(&error, "line %s: ", number_grouped(input_line_number(input)).text);
            status = cli_fail(&error);
        }
    }
    input_close(input);
    if (read == INPUT_FAILED)
        return cli_fail(&error);
    while (lesson_is_on(session) &&
           !session->wants_to_quit) /* with nobody to press Enter, it runs through */
        if (!lesson_next(session, &error))
            return cli_fail(&error);
    return status;
}

static bool run_start(Session *session, const void *context, Error *error)
{
    const Start *start = context;
    return start->begin(session, start->invocation, error);
}

static bool start_nothing(Session *session, const void *context, Error *error)
{
    (void)session, (void)context, (void)error;
    return true;
}

static void complain(const Error *error)
{
    cli_fail(error);
}

static bool converse(Session *session, const Invocation *invocation, Opening opening, Error *error)
{
    if (!cli_option(invocation, "plain") && tui_is_possible())
        return tui_run(session, opening, error);
    return tui_run_lines(session, opening, complain, error);
}

bool front_end_turn_to_keyboard(void)
{
    const int keyboard = open("/dev/tty", O_RDWR);
    const bool turned = keyboard >= 0 && dup2(keyboard, STDIN_FILENO) == STDIN_FILENO;
    if (keyboard > STDIN_FILENO)
        close(keyboard);
    return turned;
}

static int run_session(Session *session, const Invocation *invocation, Begin begin)
{
    Error error;
    const bool is_watched = isatty(STDOUT_FILENO);
    const bool opens_input =
        invocation->operands.count && string_equals(invocation->operands.items[0], "-");
    if (is_watched && isatty(STDIN_FILENO) && !opens_input)
        return converse(session, invocation, (Opening){run_start, &(Start){invocation, begin}},
                        &error)
                   ? EXIT_DONE
                   : cli_fail(&error);

    const bool begun = begin(session, invocation, &error);
    cli_end_progress();
    if (begun && opens_input && is_watched && front_end_turn_to_keyboard())
        return converse(session, invocation, (Opening){start_nothing, NULL}, &error)
                   ? EXIT_DONE
                   : cli_fail(&error);
    flush_plainly(session);
    return begun ? read_pipe(session) : cli_fail(&error);
}

int front_end_run(const Invocation *invocation, Begin begin)
{
    Session session;
    Error error;
    const int status = start_plainly(&session, invocation, &error)
                           ? run_session(&session, invocation, begin)
                           : cli_fail(&error);
    session_free(&session);
    return status;
}

bool front_end_run_commands(Session *session, const Invocation *invocation, Error *error)
{
    text_clear(&session->output);
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption given = invocation->options.items[i];
        if (string_equals(given.name, "command") && !session_run(session, given.value, error))
            return false;
    }
    return true;
}
