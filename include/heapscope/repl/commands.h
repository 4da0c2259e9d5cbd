/* The command table. Dispatch, completion and help all come from it. */
#ifndef HEAPSCOPE_REPL_COMMANDS_H
#define HEAPSCOPE_REPL_COMMANDS_H

#include "heapscope/repl/session.h"

enum { ANY_NUMBER = 1000 };

typedef struct {
    const char *rest; /* what follows the name, as typed */
    Words words;      /* the same, cut at spaces */
    bool is_forced;   /* the name was followed by "!" */
} Call;

typedef enum {
    GROUP_REQUESTS,
    GROUP_DESIGN,
    GROUP_TIME,
    GROUP_LOOKING,
    GROUP_FILES,
    GROUP_TEACHING,
    GROUP_OTHER
} Group;

/* From the least to the most. */
typedef enum {
    LOOKS,   /* changes nothing, and works in the middle of an explained request */
    READS,   /* leaves the heap alone, but needs the last request to be complete */
    STEPS,   /* moves, by decisions while a request is being explained */
    CHANGES, /* anything else */
} Effect;

/* The argument that Tab is pressed in. */
typedef struct {
    const Session *session;
    const Words *before; /* the arguments before it, cut at spaces, brackets, commas and = */
    bool follows_equals;
    const char *begun; /* what has been typed of it */
} Completing;

struct Command {
    const char *name, *arguments;
    Group group;
    Effect effect;
    size_t fewest, most; /* arguments */
    bool (*run)(Session *session, const Call *call, Error *error);
    void (*complete)(const Completing *gap, Words *candidates); /* for Tab; may be NULL */
    bool takes_file;
    bool takes_prose;    /* the rest of the line, semicolons and all */
    const char *aliases; /* divided by spaces; may be NULL */
    const char *summary, *details;
};

extern const Command COMMANDS[]; /* ends with a row whose name is NULL */

/* The session's commands, numbered from 0. NULL past the last. */
const Command *command_at(const Session *session, size_t number);

/* By name or alias, in any case. NULL if there is none. */
const Command *command_find(const Session *session, const char *name);
void commands_add_names(const Session *session, Words *words);

/* The one argument of a command that takes a file, which may have spaces, quotes or a leading ~. */
void call_add_path(Text *path, const char *argument);

typedef bool Run(Session *session, const Call *call, Error *error);

/* requests.c */
Run run_write, run_trace_line;
/* statements.c. A line is C if it is a statement, or a request in words such as "malloc 24". Its
 * Call's `rest` is the whole of it. */
bool session_is_c(Session *session, const char *line);
Run run_statement;
/* print.c, info.c */
Run run_print, run_examine, run_info, run_list;
void complete_info(const Completing *gap, Words *candidates);
/* design.c */
Run run_set, run_preset, run_versus, run_compare;
bool session_update_rival(Session *session);

/* time.c */
Run run_step, run_back, run_goto, run_play, run_continue, run_undo, run_reset;
/* breaks.c */
Run run_break, run_delete;
void breakpoint_add_condition(Text *text, const Breakpoint *breakpoint);
/* looking.c */
Run run_show, run_inspect, run_zoom, run_check, run_bytes;
void show_add_subjects(Words *words);
/* Fails for a statistic that has no true value under the allocator that is running. */
bool session_knows(const Session *session, const Statistic *statistic, Error *error);
/* files.c */
Run run_open, run_export, run_save, run_source;
bool session_write_trace(const Session *session, const char *path, Error *error);
/* explain.c */
Run run_explain;
void explanation_end(Session *session);
bool explanation_move(Session *session, uint64_t count,
                      bool forward); /* false at an end of the trace */

/* help.c */
Run run_help;
void help_add_topics(const Session *session, Words *words);
/* session.c */
Run run_quit;

/* Tells what the last request did, under each design. */
void session_narrate(Session *session);

/* Shows the output so far, where that is done as it comes. */
void session_flush(Session *session);

/* Saves typed work that is about to be lost, if there is any, and says how to get it back. If it
 * cannot, it fails, but only once. */
bool session_autosave(Session *session, Error *error);

/* Before the timeline is replaced: forgets all that was about the old one. */
void session_let_go(Session *session);

/* A name that has been given a value by this position. */
bool session_find_name(const Session *session, const char *word, NameId *name);

/* A name, or else an address in the heap. For a name, `*address` is its payload. */
bool session_find_address(const Session *session, const char *word, Address *address, Error *error);
void session_add_pointer_names(const Session *session, const char *prefix, bool live_only,
                               Words *words);

#endif
