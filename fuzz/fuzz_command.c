/* Lines typed at the prompt: whatever they are, running and completing them does no harm, the
 * screen can be drawn, and a heap with no bugs asked for stays sound. */
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "heapscope/repl/commands.h"
#include "heapscope/teach/commands.h"
#include "heapscope/timeline/replay.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* All that heapscope compiles or runs starts here, and no line that gets past reaches_outside may
 * come so far. */
/* NOLINTNEXTLINE(readability-*): the C library's signature */
int posix_spawnp(pid_t *id, const char *file, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const arguments[],
                 char *const environment[])
{
    (void)id, (void)file, (void)actions, (void)attributes, (void)arguments, (void)environment;
    abort();
}

static bool mentions(const char *line, const char *word)
{
    for (const char *at = line; *at; at++)
        if (strncasecmp(at, word, strlen(word)) == 0)
            return true;
    return false;
}

/* The fuzzer is to try the parser. It must not touch the files of the machine that it runs on, nor
 * compile or run anything there. A session that is not interactive saves nothing by itself. */
static bool reaches_outside(const Session *session, const char *line)
{
    const Command *command;
    for (size_t i = 0; (command = command_at(session, i)); i++) {
        if (!command->takes_file)
            continue;
        if (command->aliases) /* they would get past this */
            abort();
        if (mentions(line, command->name))
            return true;
    }
    return mentions(line, "allocator") || mentions(line, "reload") || mentions(line, "record");
}

/* A sweep of ten thousand designs is legal, and only slow. */
static bool within_budget(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)doing, (void)done, (void)total;
    return --*(int *)context > 0;
}

static void enter(Session *session, const char *line)
{
    Error error;
    Words matches = {0};
    const char *space = strrchr(line, ' ');
    if (reaches_outside(session, line))
        return;
    session_complete(session, line, space ? (size_t)(space + 1 - line) : 0, &matches);
    words_free(&matches);
    session_enter(session, line, &error);
    session_clear_output(session);
}

static void draw_and_check(Session *session, size_t size)
{
    Grid grid = grid_new(60 + (int)(size % 90), 13 + (int)(size % 31));
    dashboard_draw(grid_pane(&grid), &session->timeline, &session->view, "",
                   text_string(&session->rival_words));
    grid_free(&grid);
    Error error;
    if (!machine_is_suspect(session->timeline.main->machine) &&
        !session_run(session, "check", &error))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const Settings settings = settings_default();
    int budget = 300;
    Session session;
    Text script = {0};
    session_init(&session, &settings, false);
    session.more_commands = TEACHING_COMMANDS;
    session.front.is_screen = size % 2;
    session.timeline.progress = (Progress){within_budget, &budget};
    text_add_bytes(&script, (const char *)data, size);
    for (char *line = script.bytes, *next; line; line = next) {
        next = strchr(line, '\n');
        if (next)
            *next++ = '\0';
        enter(&session, line);
    }
    draw_and_check(&session, size);
    session_free(&session);
    text_free(&script);
    return 0;
}
