/* The two commands that are for lessons and scripts: narration, and checking what it claims. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "heapscope/repl/parse.h"
#include "heapscope/teach/commands.h"
#include "heapscope/trace/reader.h"
#include "heapscope/words/report.h"

bool run_say(Session *session, const Call *call, Error *error)
{
    (void)error;
    text_add_safely(&session->said, call->rest);
    text_add(&session->said, "\n");
    return true;
}

/* Runs a command only for what it prints, which goes to `recent` and nowhere else. */
static bool run_unseen(Session *session, const char *command, Error *error)
{
    const Text said = session->said, output = session->output;
    const bool was_muted = session->is_muted;
    session->said = session->output = (Text){0};
    session->is_muted = true;
    const bool succeeded = session_run(session, command, error);
    text_free(&session->said);
    text_free(&session->output);
    session->said = said;
    session->output = output;
    session->is_muted = was_muted;
    return succeeded;
}

static bool expect_text(Session *session, const char *quoted, Error *error)
{
    char *wanted;
    uint64_t size;
    if (!trace_parse_quoted(&quoted, &wanted, &size, error))
        return false;
    quoted += strspn(quoted, " \t");
    const Command *command = command_find(session, parse_statement(quoted).name.text);
    const bool only_looks = !*quoted || (command && command->group == GROUP_LOOKING) ||
                            (command && command->run == run_bytes);
    if (!(only_looks ||
          FAIL(error, "after its text, expect takes show, inspect, bytes or check")) ||
        !run_unseen(session, quoted, error)) {
        free(wanted);
        return false;
    }
    Text shown = {0};
    Style style = STYLE_PLAIN;
    const char *markup = text_string(&session->recent);
    for (uint32_t character; (character = markup_next(&markup, &style));)
        text_add_character(&shown, character);
    const bool is_there = strstr(text_string(&shown), wanted) != NULL;
    if (!is_there) {
        error_format(error, "expected \"%s\" in: %s", wanted, text_string(&shown));
        error_join_lines(error);
    }
    text_free(&shown);
    free(wanted);
    return is_there;
}

bool run_expect(Session *session, const Call *call, Error *error)
{
    if (call->rest[0] == '"')
        return expect_text(session, call->rest, error);
    const Statistic *statistic = statistic_find(call->words.items[0]);
    if (!statistic || call->words.count != 2)
        return FAIL(
            error,
            "usage: expect STATISTIC VALUE, or expect \"text\". show stats lists the statistics.");
    if (!session_knows(session, statistic, error))
        return false;
    const Stats stats = timeline_stats(&session->timeline);
    const char *wanted = call->words.items[1];
    double ratio;
    uint64_t number;
    if (statistic->kind != STATISTIC_RATIO)
        return number_parse(wanted, "value", &number, error) &&
               (number == statistic_integer(statistic, &stats) ||
                FAIL(error, "%s is %" PRIu64 ", not %s", statistic->name,
                     statistic_integer(statistic, &stats), wanted));
    /* As closely as the screen shows it. */
    return parse_ratio(wanted, &ratio, error) &&
           (fabs(ratio - statistic_value(statistic, &stats)) <= 0.0005001 ||
            FAIL(error, "%s is %s, not %s", statistic->name,
                 statistic_brief(statistic, &stats).text, wanted));
}
