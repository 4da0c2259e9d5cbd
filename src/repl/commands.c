#include "heapscope/repl/commands.h"

#include <string.h>
#include <strings.h>

#include "heapscope/repl/allocator.h"
#include "heapscope/repl/blame.h"
#include "heapscope/repl/completers.h"
#include "heapscope/repl/paper.h"

/* clang-format off */
const Command COMMANDS[] = {
    {"malloc", "SIZE", GROUP_REQUESTS, CHANGES, 1, ANY_NUMBER, run_statement,
     .summary = "allocate: p = malloc(24), or just malloc 24",
     .details = "The request goes in at the position, so it can ask \"what if\" in the middle of a "
                "trace; undo takes it out. Sizes take K, M, G, T and 0x, and may be C, as in "
                "10 * sizeof(int); help c says which C. Trace lines such as a 0 24 work too."},
    {"calloc", "COUNT SIZE", GROUP_REQUESTS, CHANGES, 1, ANY_NUMBER, run_statement,
     .summary = "allocate and clear: p = calloc(4, 8)"},
    {"realloc", "NAME SIZE", GROUP_REQUESTS, CHANGES, 1, ANY_NUMBER, run_statement, complete_live_names,
     .summary = "resize: p = realloc(p, 64), or realloc p 64",
     .details = "The settings realloc and trim say how hard it tries to stay in place. If it "
                "fails, p keeps its block."},
    {"free", "NAME|ADDRESS", GROUP_REQUESTS, CHANGES, 1, ANY_NUMBER, run_statement, complete_live_names,
     .summary = "give back: free(p), free p, or free 0x50",
     .details = "An address is that of a payload. A double free is refused; free! really does it, "
                "and the allocator goes on with the damage."},

    {"heap", "KIND:SIZE...", GROUP_REQUESTS, CHANGES, 1, ANY_NUMBER, run_heap,
     .summary = "start from a stated heap: heap used:50K free:150K a:300K",
     .details = "The blocks are whole, tags included, from the lowest address. Each is free, used, "
                "or used with a pointer of that name. It replaces the timeline and is position 0, "
                "so set, versus and compare all start from it."},
    {"holes", "SIZE...", GROUP_REQUESTS, CHANGES, 1, ANY_NUMBER, run_holes,
     .summary = "start from holes with walls between: holes 100K 500K",
     .details = "With preset paper, requests take exactly their size, as in a textbook."},
    {"compact", "", GROUP_REQUESTS, CHANGES, 0, 0, run_compact,
     .summary = "slide the used blocks down, leaving one hole",
     .details = "An operating system can; malloc cannot. It is a request, so undo takes it out."},

    {"set", "NAME VALUE", GROUP_DESIGN, CHANGES, 0, ANY_NUMBER, run_set, complete_settings,
     .summary = "change a setting: the same requests, another heap",
     .details = "set fit best replays the timeline to the same position under the new design. "
                "set list=segregated fit=best changes several. help settings lists them."},
    {"preset", "NAME", GROUP_DESIGN, CHANGES, 0, 1, run_preset, complete_presets,
     .summary = "take all the settings of a classic design",
     .details = "help presets describes them."},
    {"compare", "[NAME=V1,V2]...", GROUP_DESIGN, READS, 0, ANY_NUMBER, run_compare, complete_changes,
     .summary = "run the whole timeline under many designs",
     .details = "Without arguments, every list with every fit. compare preset tries every preset, "
                "and compare split-below=40..100:5 a range. Several arguments multiply."},

    {"allocator", "[FILE.c|off]", GROUP_DESIGN, CHANGES, 0, ANY_NUMBER, run_allocator, NULL, true,
     .summary = "compile and run your own allocator",
     .details = "More files may follow, and then flags for the compiler: allocator mm.c -m32. It "
                "runs with all your rights. Without a file, it says what is running."},
    {"reload", "", GROUP_DESIGN, CHANGES, 0, 0, run_reload,
     .summary = "compile it again, and return to this request",
     .details = "If it does not compile, the old one stays."},

    {"open", "FILE", GROUP_TIME, CHANGES, 0, ANY_NUMBER, run_open, complete_traces, true,
     .summary = "open a trace, a log or a snapshot",
     .details = "The traces that ship with heapscope open by bare name; open alone lists them."},
    {"step", "[N]", GROUP_TIME, STEPS, 0, 1, run_step, .aliases = "s n next",
     .summary = "run the next request, or N; so does an empty line"},
    {"back", "[N]", GROUP_TIME, STEPS, 0, 1, run_back, .aliases = "prev",
     .summary = "go back one request, or N"},
    {"goto", "N|peak|end", GROUP_TIME, CHANGES, 1, 1, run_goto, complete_positions,
     .summary = "go to where N requests have run",
     .details = "peak is the first position with the most live payload. goto ignores breakpoints."},
    {"play", "[RATE]", GROUP_TIME, STEPS, 0, 1, run_play,
     .summary = "step by itself, RATE times a second",
     .details = "Ctrl-C stops it, and so does a breakpoint. After explain, it plays decisions."},
    {"break", "CONDITION", GROUP_TIME, READS, 0, 3, run_break, complete_conditions, .aliases = "b",
     .summary = "stop step, play and continue at a condition",
     .details = "  break 120          at that position\n"
                "  break p            at a request that names p (for a trace's id: break name 7)\n"
                "  break list.c:16    at a request from that line of a recorded program\n"
                "  break grow         when the heap grows\n"
                "  break fail         when a request fails\n"
                "  break lost > 64    when a statistic passes a threshold; a ratio takes 0.5 or 50%\n"
                "  break diverge      when the two designs of versus place a block differently\n"
                "  break              lists the breakpoints"},
    {"watch", "ADDRESS", GROUP_TIME, READS, 1, 1, run_watch,
     .summary = "stop when your allocator changes a word",
     .details = "It takes what blame takes, and delete removes it."},
    {"delete", "[N]", GROUP_TIME, READS, 0, 1, run_delete,
     .summary = "remove breakpoint N, or all of them"},
    {"continue", "", GROUP_TIME, CHANGES, 0, 0, run_continue, .aliases = "c run",
     .summary = "run to the next breakpoint, or to the end",
     .details = "It also stops at a finding in your allocator, and at a recorded program's heap bug."},
    {"undo", "", GROUP_TIME, CHANGES, 0, 0, run_undo,
     .summary = "take out the request that was typed last"},
    {"reset", "[all]", GROUP_TIME, CHANGES, 0, 1, run_reset, complete_all,
     .summary = "take out all typed requests and go to the start",
     .details = "reset all closes the open trace too. The settings stay."},

    {"show", "WHAT", GROUP_LOOKING, LOOKS, 0, 1, run_show, complete_subjects,
     .summary = "map, blocks, lists, stats, settings, leaks or chart"},
    {"inspect", "NAME|ADDRESS", GROUP_LOOKING, LOOKS, 1, 1, run_inspect, complete_live_names,
     .summary = "select a block and describe it"},
    {"print", "EXPRESSION", GROUP_LOOKING, LOOKS, 1, ANY_NUMBER, run_print, complete_names,
     .aliases = "p",
     .summary = "the value of some C: p sizeof(int), p *q, p v[2]",
     .details = "As in gdb, p/x shows it in hex, and the formats d, u, o, t, c and a work too. "
                "p *v@4 shows four elements. It says if it read a freed block or a tag."},
    {"x", "[/8gx] ADDRESS", GROUP_LOOKING, LOOKS, 1, ANY_NUMBER, run_examine, complete_names,
     .summary = "examine memory, as gdb does",
     .details = "After the / come a count, a size (b, h, w or g: 1, 2, 4 or 8 bytes) and a format "
                "(x, d, u, o, t, c, a, f or s). The default is /1wx. The address may be C, as in "
                "x/4gx (char *)p - 8."},
    {"info", "[locals|b]", GROUP_LOOKING, LOOKS, 0, 1, run_info, complete_info, .aliases = "i",
     .summary = "the pointers, variables and macros, or the breakpoints"},
    {"list", "[N]", GROUP_LOOKING, LOOKS, 0, 1, run_list, .aliases = "l",
     .summary = "the requests around the position, or around request N"},
    {"zoom", "[HOW]", GROUP_LOOKING, LOOKS, 0, 1, run_zoom, complete_zooms,
     .summary = "in, out, fit, scale, figure, or N bytes a cell",
     .details = "A heap of few blocks is drawn as a figure, which is not to scale. zoom scale "
                "draws the map instead, until zoom figure. The map keeps the selected block in "
                "view, or else the one that changed last."},
    {"blame", "ADDRESS", GROUP_LOOKING, LOOKS, 1, 1, run_blame,
     .summary = "the line of your allocator that last wrote a word",
     .details = "ADDRESS counts from the heap's start. The allocator's own pointers and the names "
                "of its globals, as in free_list or lists+16, do too."},
    {"check", "", GROUP_LOOKING, READS, 0, 0, run_check,
     .summary = "verify every invariant from the bytes",
     .details = "It fails, as a command, if the heap is damaged."},

    {"export", "FILE", GROUP_FILES, LOOKS, 1, ANY_NUMBER, run_export, NULL, true,
     .summary = "write a JSON snapshot, a figure (.svg) or a page (.html)",
     .details = "A snapshot opens again, with its settings and history. export --no-history FILE "
                "leaves the history out. A page steps through the timeline, or the part that "
                "--from N and --to N give. Only export! replaces the file that is open."},
    {"save", "FILE", GROUP_FILES, READS, 1, ANY_NUMBER, run_save, NULL, true,
     .summary = "write all the requests as a trace",
     .details = "Only save! replaces the file that is open."},
    {"source", "FILE", GROUP_FILES, CHANGES, 1, ANY_NUMBER, run_source, NULL, true,
     .summary = "run the commands in a file",
     .details = "It stops at the first one that fails. # starts a comment."},

    {"explain", "[N|all|off]", GROUP_TEACHING, STEPS, 0, 1, run_explain, complete_explains,
     .summary = "replay the last request a decision at a time",
     .details = "On the screen, step, back and play then move by decisions, and the heap is shown "
                "as it was at each. In plain mode explain prints them all, and explain N pauses at "
                "decision N. explain off, or any command that changes the heap, ends it."},
    {"bytes", "[NAME|ADDRESS]", GROUP_TEACHING, LOOKS, 0, 1, run_bytes, complete_names,
     .summary = "the heap, or one block, word by word"},
    {"write", "NAME OFFSET COUNT", GROUP_TEACHING, CHANGES, 3, ANY_NUMBER, run_write, complete_names,
     .summary = "write real bytes, in bounds or not",
     .details = "write p 0 40 writes forty As at p, and write p 24 \"text\" that text, with C "
                "escapes such as \\x41. The offset may be negative, and p may have been freed. The "
                "allocator then runs on the damaged bytes; check names the damage, and back "
                "undoes it."},
    {"versus", "SETTINGS|off", GROUP_TEACHING, CHANGES, 1, ANY_NUMBER, run_versus, complete_changes,
     .aliases = "vs",
     .summary = "a second heap beside the first: versus fit=best",
     .details = "It takes any NAME=VALUE words, or a preset. break diverge stops where the two "
                "place a block differently."},
    {"help", "[TOPIC]", GROUP_OTHER, LOOKS, 0, 2, run_help, complete_topics, .aliases = "h ?",
     .summary = "on a command, a setting, a preset or a term"},
    {"quit", "", GROUP_OTHER, LOOKS, 0, 0, run_quit, .aliases = "q exit",
     .summary = "leave; typed work is kept, and a line says where"},
    {0},
};
/* clang-format on */

static bool is_among(const char *word, const char *list)
{
    for (size_t length; list && *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (length == strlen(word) && strncasecmp(list, word, length) == 0)
            return true;
    }
    return false;
}

const Command *command_at(const Session *session, size_t number)
{
    const size_t own = COUNT_OF(COMMANDS) - 1;
    if (number < own)
        return &COMMANDS[number];
    return session->more_commands && session->more_commands[number - own].name
               ? &session->more_commands[number - own]
               : NULL;
}

const Command *command_find(const Session *session, const char *name)
{
    const Command *command;
    for (size_t i = 0; (command = command_at(session, i)); i++)
        if (is_among(name, command->name) || is_among(name, command->aliases))
            break;
    return command;
}

void commands_add_names(const Session *session, Words *words)
{
    for (size_t i = 0; command_at(session, i); i++)
        words_add(words, command_at(session, i)->name);
}
