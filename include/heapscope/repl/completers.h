/* What Tab offers for each kind of argument. */
#ifndef HEAPSCOPE_REPL_COMPLETERS_H
#define HEAPSCOPE_REPL_COMPLETERS_H

#include "heapscope/repl/commands.h"

typedef void Completer(const Completing *gap, Words *candidates);

Completer complete_names, complete_live_names, complete_settings, complete_changes,
    complete_presets, complete_traces, complete_positions, complete_conditions, complete_all,
    complete_subjects, complete_zooms, complete_explains, complete_statistics, complete_topics;

#endif
