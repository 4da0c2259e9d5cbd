#include "prompting.h"

#include "heapscope/teach/commands.h"
#include "random_cases.h"
#include "testing.h"

static Session session;
static Text heard;

static void listen(Session *speaker)
{
    text_addf(&heard, "%s%s", text_string(&speaker->said), text_string(&speaker->output));
    for (size_t i = 0; i < speaker->warnings.count; i++)
        text_addf(&heard, "warning: %s\n", speaker->warnings.items[i]);
    session_clear_output(speaker);
}

Session *new_session(const char *design)
{
    const Settings settings = settings_from(design);
    if (session.timeline.main)
        session_free(&session);
    session_init(&session, &settings, false);
    session.more_commands = TEACHING_COMMANDS;
    session.front.flush = listen;
    return &session;
}

const char *without_styles(const char *markup)
{
    Text plain = {0};
    Style style = STYLE_PLAIN;
    for (uint32_t character; (character = markup_next(&markup, &style));)
        text_add_character(&plain, character);
    const char *kept = formatted("%s", text_string(&plain));
    text_free(&plain);
    return kept;
}

const char *say(const char *line)
{
    Error error;
    text_clear(&heard);
    if (!session_enter(&session, line, &error))
        fail_msg("%s: %s", line, error.message);
    return without_styles(text_string(&heard));
}

const char *refuse(const char *line)
{
    Error error;
    const uint64_t length = timeline_length(&session.timeline);
    char *before = snapshot_text(session.timeline.main);
    if (session_enter(&session, line, &error))
        fail_msg("%s was not refused", line);
    char *after = snapshot_text(session.timeline.main);
    assert_string_equal(before, after);
    assert_int_equal(length, timeline_length(&session.timeline));
    free(before);
    free(after);
    return formatted("%s", error.message);
}
