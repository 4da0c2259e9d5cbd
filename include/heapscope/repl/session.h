/* One user's work at the prompt. Commands change the session and leave markup in it; the screen and
 * the plain prompt differ only in how they show that. */
#ifndef HEAPSCOPE_REPL_SESSION_H
#define HEAPSCOPE_REPL_SESSION_H

#include "heapscope/cells/dashboard.h"
#include "heapscope/words/narration.h"

/* While there are decisions, the heap is shown as it was at one of them. */
typedef struct {
    Decisions decisions;
    size_t current;
} Explanation;

typedef struct Session Session;
typedef struct Command Command;

/* What leads the user through a session, such as a lesson or a quiz. The commands know no more of
 * it than this. */
typedef struct {
    const char *prompt;
    /* Takes each typed line, in place of session_enter_plainly. */
    bool (*enter)(Session *session, const char *line, Error *error);
    /* Hears of each command before it runs, and may refuse it. */
    bool (*allow)(Session *session, const Command *command, Error *error);
    void (*free)(void *guide);
    bool holds_position; /* `explain` may list a request's decisions, but not step through them */
    bool owns_timeline;  /* it names the heap, and typed requests are not work to be kept */
    bool is_running;     /* the commands that run now are its own */
    bool is_disturbed;   /* the user has changed something since it last ran */
} Guide;

/* What a session needs to know about whatever shows it. */
typedef struct {
    Display display;
    bool is_screen;                   /* the heap is in view, and `play` is driven from outside */
    bool is_interactive;              /* a person is typing, whose work is worth rescuing */
    void (*flush)(Session *session);  /* shows and clears the output so far; may be NULL */
    void (*add_key_help)(Text *text); /* may be NULL */
} FrontEnd;

/* Must not move once initialised. */
struct Session {
    Timeline timeline;
    ViewState view;
    FrontEnd front;
    bool strict;

    Text said;   /* by `say`; shown above the output */
    Text output; /* markup */
    Text recent; /* the output of the last command, for `expect` */
    Words warnings;

    char *path;       /* of the open file, or NULL */
    Text title;       /* its name, safe to show */
    Text rival_words; /* how the rival differs from the main design */
    bool has_unsaved_work;

    Explanation explanation;
    Guide *guide;                 /* or NULL */
    const Command *more_commands; /* a table from a layer above, or NULL */
    double play_rate;             /* steps a second; 0 when not playing */
    uint64_t last_stride;         /* of the last command if that was `step`, else 0 */
    unsigned script_depth;        /* files being run, one inside another */
    bool error_has_place;         /* an inner one has put its name on the error */
    bool is_muted, wants_to_quit;
};

void session_init(Session *session, const Settings *settings, bool walk);
void session_free(Session *session);

/* Runs the commands on a line, and stops at the first that fails. A blank line does nothing. */
bool session_run(Session *session, const char *line, Error *error);

/* The same for a line that was typed, where a blank one goes on with whatever is going on, and a
 * quiz takes answers. */
bool session_enter(Session *session, const char *line, Error *error);
bool session_enter_plainly(Session *session, const char *line, Error *error);

void session_end_guide(Session *session);

static inline bool session_is_guided(const Session *session)
{
    return session->guide && session->guide->owns_timeline;
}

/* `changes` (see settings_apply) go on top of a snapshot's settings. A failure changes nothing. */
bool session_open(Session *session, const char *path, const char *changes, Error *error);

/* The same for a trace that is in memory, which it takes over. `path` is what it was made from. */
bool session_open_trace(Session *session, const char *path, Trace *trace, Error *error);

/* Takes `count` steps of a play, and ends it if there are no more or a breakpoint is hit. */
void session_play(Session *session, uint64_t count);

/* Selects the block that `address` lies in, and describes it in the output. */
void session_select(Session *session, Address address);

void session_clear_output(Session *session);
void session_add_welcome(Session *session);
const char *session_prompt(const Session *session);

static inline bool session_is_explaining(const Session *session)
{
    return session->explanation.decisions.count > 0;
}

/* The same, but not for an explanation that is a step of a lesson. */
bool session_explains_on_request(const Session *session);

/* Before the process ends: saves typed work, and says on standard error how to get it back. */
void session_save_before_exit(void *context);

/* Adds the path of a file in heapscope's folder under XDG_STATE_HOME, which it makes if need be. */
bool state_path(Text *path, const char *name);

/* What could stand at the end of `line`, in place of the word that starts at `word_start`. */
void session_complete(const Session *session, const char *line, size_t word_start, Words *matches);

#endif
