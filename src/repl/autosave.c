/* What heapscope keeps between runs: typed work that was not saved, and the prompt's history. */
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "heapscope/design/presets.h"
#include "heapscope/repl/commands.h"
#include "heapscope/trace/writer.h"

bool state_path(Text *path, const char *name)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && state[0] == '/')
        text_addf(path, "%s/heapscope/%s", state, name);
    else if (home && home[0])
        text_addf(path, "%s/.local/state/heapscope/%s", home, name);
    else
        return false;
    /* A folder that cannot be made shows when the file is written. */
    for (char *slash = path->bytes; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(path->bytes, 0700);
        *slash = '/';
    }
    return true;
}

static bool choose_path(Text *path)
{
    char stamp[32];
    struct tm now;
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", localtime_r(&(time_t){time(NULL)}, &now));
    for (unsigned attempt = 1;; attempt++) {
        text_clear(path);
        if (!state_path(path, (attempt == 1 ? label_format("%s.trace", stamp)
                                            : label_format("%s-%u.trace", stamp, attempt))
                                  .text))
            return false;
        if (access(text_string(path), F_OK) != 0)
            return true;
    }
}

/* The design as options: "--preset csapp --fit=best ". */
static void add_options(Text *text, const Settings *settings)
{
    const Preset *preset = preset_nearest(settings);
    const Settings base = preset_settings(preset);
    Text changes = {0};
    if (preset != PRESETS)
        text_addf(text, "--preset %s ", preset->name);
    settings_add_difference(&changes, settings, &base);
    for (const char *at = text_string(&changes); *at; at += strspn(at, " ")) {
        const int length = (int)strcspn(at, " ");
        text_addf(text, "--%.*s ", length, at);
        at += length;
    }
    text_free(&changes);
}

bool session_autosave(Session *session, Error *error)
{
    if (!session->front.is_interactive || !session->has_unsaved_work ||
        session->timeline.typed.count == 0)
        return true;
    Text path = {0}, *note = &session->said;
    session->has_unsaved_work = false;
    const bool is_kept =
        (choose_path(&path) || FAIL(error, "neither XDG_STATE_HOME nor HOME is set")) &&
        session_write_trace(session, text_string(&path), error);
    if (is_kept) {
        const char *home = getenv("HOME");
        const bool is_at_home = home && home[0] && string_starts_with(text_string(&path), home) &&
                                path.bytes[strlen(home)] == '/';
        text_add(note, "Your typed requests are kept: heapscope ");
        add_options(note, timeline_settings(&session->timeline));
        text_add(note, is_at_home ? "~" : "");
        text_add_safely(note, text_string(&path) + (is_at_home ? strlen(home) : 0));
        text_add(note, "\n");
    } else {
        error_prefix(error, "your typed requests could not be kept. Use save FILE, or repeat the "
                            "command to drop them. The cause: ");
    }
    text_free(&path);
    return is_kept;
}

/* There is no second chance now, so if the work cannot go to a file it goes to the terminal. */
void session_save_before_exit(void *context)
{
    Session *session = context;
    Error error;
    text_clear(&session->said);
    if (session_autosave(session, &error)) {
        fputs(text_string(&session->said), stderr);
        return;
    }
    fputs("Your typed requests could not be kept in a file. They were:\n", stderr);
    for (size_t i = 0; i < session->timeline.typed.count; i++) {
        trace_add_call(&session->said, &session->timeline.trace,
                       session->timeline.trace.requests.items[session->timeline.typed.items[i]]);
        text_add(&session->said, "\n");
    }
    fputs(text_string(&session->said), stderr);
}
