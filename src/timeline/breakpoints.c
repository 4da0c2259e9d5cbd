#include "heapscope/timeline/breakpoints.h"

#include "heapscope/student/fields.h"
#include "heapscope/timeline/machine.h"

const Breakpoint *breakpoints_add(Breakpoints *breakpoints, Breakpoint breakpoint)
{
    breakpoint.number = ++breakpoints->last_number;
    ARRAY_PUSH(breakpoints->set, breakpoint);
    return &breakpoints->set.items[breakpoints->set.count - 1];
}

bool breakpoints_delete(Breakpoints *breakpoints, uint64_t number)
{
    const size_t count = breakpoints->set.count;
    breakpoints->set.count = 0;
    for (size_t i = 0; i < count; i++)
        if (breakpoints->set.items[i].number != number)
            breakpoints->set.items[breakpoints->set.count++] = breakpoints->set.items[i];
    return breakpoints->set.count < count;
}

static bool passes_threshold(Breakpoint *breakpoint, const Machine *machine)
{
    const Stats stats = machine_stats(machine);
    const double value = statistic_value(breakpoint->statistic, &stats);
    const bool held_before = breakpoint->held;
    if (value == breakpoint->threshold)
        breakpoint->held = breakpoint->inclusive;
    else
        breakpoint->held = (value > breakpoint->threshold) == (breakpoint->kind == BREAK_ABOVE);
    return breakpoint->held && !held_before;
}

static bool word_changes(Breakpoint *breakpoint, const Machine *machine)
{
    const WordPlace word = breakpoint->word;
    const uint64_t before = breakpoint->value;
    if (machine->is_students)
        breakpoint->value = student_read(
            &machine->student, word.is_global ? AREA_GLOBALS : AREA_HEAP, word.offset, word.width);
    return breakpoint->value != before;
}

void breakpoints_arm(Breakpoints *breakpoints, const Machine *machine)
{
    for (size_t i = 0; i < breakpoints->set.count; i++)
        if (breakpoints->set.items[i].statistic)
            passes_threshold(&breakpoints->set.items[i], machine);
        else if (breakpoints->set.items[i].kind == BREAK_WORD)
            word_changes(&breakpoints->set.items[i], machine);
}

static bool involves(const Trace *trace, Request request, const char *word)
{
    NameId name;
    return names_find(&trace->names, word, &name) &&
           (request.name == name ||
            (request.kind == REQUEST_REALLOC && trace_source(trace, request) == name));
}

bool breakpoint_is_at(const Breakpoint *breakpoint, const CallSite *site)
{
    return site && site->line == breakpoint->line &&
           (string_equals(site->file, breakpoint->name.text) ||
            string_ends_with(site->file, label_format("/%s", breakpoint->name.text).text));
}

static bool is_hit(Breakpoint *breakpoint, const Trace *trace, const Machine *machine,
                   const Machine *rival)
{
    const uint64_t position = machine_position(machine);
    switch (breakpoint->kind) {
    case BREAK_POSITION:
        return position == breakpoint->position;
    case BREAK_NAME:
        return involves(trace, trace->requests.items[position - 1], breakpoint->name.text);
    case BREAK_LINE:
        return breakpoint_is_at(breakpoint, trace_site(trace, trace->requests.items[position - 1]));
    case BREAK_GROWTH:
        return machine->last.grew;
    case BREAK_FAILURE:
        return machine->last.failed;
    case BREAK_DIVERGENCE:
        return rival && machine_position(rival) == position &&
               rival->last.returned != machine->last.returned;
    case BREAK_WORD:
        return word_changes(breakpoint, machine);
    default:
        return passes_threshold(breakpoint, machine);
    }
}

const Breakpoint *breakpoints_hit(Breakpoints *breakpoints, const Trace *trace,
                                  const Machine *machine, const Machine *rival)
{
    const Breakpoint *first = NULL;
    for (size_t i = 0; i < breakpoints->set.count; i++)
        if (is_hit(&breakpoints->set.items[i], trace, machine, rival) && !first)
            first = &breakpoints->set.items[i];
    return first;
}
