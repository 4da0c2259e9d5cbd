/* A student's allocator at the prompt: time, explain, blame, watch, and what cannot be known. */
#include "fixtures/allocators/faulty.h"
#include "support/prompting.h"
#include "support/running.h"

#define SEGREGATED "tests/fixtures/allocators/segregated.c"

static Session *session_with(const char *file_and_flags)
{
    need_linux();
    Session *session = new_session("");
    say(formatted("allocator %s", file_and_flags));
    return session;
}

static const char *place_marked(const char *mark)
{
    return formatted("segregated.c:%u (", line_marked(SEGREGATED, mark));
}

TEST(going_back_gives_the_bytes_of_a_straight_run)
{
    session_with(SEGREGATED);
    say("open reallocs; goto 137");
    const char *bytes = say("bytes"), *lists = say("show lists");
    assert_contains(bytes, "next → 0x");
    say("goto end; back 364; step");
    assert_string_equal(say("bytes"), bytes);
    assert_string_equal(say("show lists"), lists);
    say("p = malloc(5000); undo; goto 137");
    assert_string_equal(say("bytes"), bytes);
}

TEST(explain_blame_and_watch_name_the_lines)
{
    session_with(SEGREGATED);
    say("p = malloc(24); q = malloc(100); r = malloc(8); free(q)");
    const char *explained = say("explain");
    assert_contains(explained, formatted("2  %srelease, called at", place_marked("FOOTER")));
    assert_contains(explained, "wrote 0x70 (112 | free) to 0x0090, the footer of");
    assert_contains(explained, "FOOTER(block, size) = size;");

    say("explain 2");
    assert_contains(say("blame 0x30"), "the program, as payload, in request 2");
    say("explain off");
    assert_contains(say("blame 0x30"), place_marked("PUSH"));
    assert_contains(say("blame 0x800000030"), "in request 4, free(q)");
    assert_contains(say("blame lists"), "(mm_init) during init");
    assert_contains(refuse("blame 0x9000"), "outside the heap");

    say("watch 0x28; goto 1");
    assert_contains(say("continue"), "[2/4]");
    const char *stopped = say("continue");
    assert_contains(stopped, "[4/4]");
    assert_contains(stopped, "holds 0x72 (112 | free | left used)");
}

TEST(continue_stops_at_the_damage_and_names_the_helpers_caller)
{
    session_with(SEGREGATED " -DBUG_CUT");
    say("a = malloc(1000); b = malloc(24); free(a); c = malloc(8); goto 0");
    const char *stopped = say("continue");
    assert_contains(stopped, "[3/4]");
    assert_contains(stopped, formatted("Warning: %sinsert) wrote", place_marked("CUT")));
    assert_contains(stopped, formatted("Called from %smm_free)", place_marked("INSERT_FREED")));
    assert_contains(refuse("check"), "damaged");
    say("back");
    assert_contains(say("check"), "sound");
}

/* The value on a line of `show stats`. */
static const char *shown(const char *name)
{
    const char *line = strstr(formatted("\n%s", say("show stats")), formatted("\n%s ", name));
    assert_non_null(line);
    line += 1 + strlen(name);
    line += strspn(line, " ");
    return formatted("%.*s", (int)strcspn(line, " "), line);
}

TEST(what_the_stores_do_not_tell_is_no_number)
{
    session_with(SEGREGATED " -DBUG_WALK");
    say("a = malloc(24); b = malloc(24); c = malloc(24); free(b)");
    assert_string_equal(shown("free_blocks"), "2");
    assert_string_equal(shown("probes"), "-");
    assert_string_equal(shown("splits"), "-");
    assert_string_equal(shown("merges"), "-");
    assert_contains(say("a = realloc(a, 40)"), "no header was written there");
    assert_string_equal(shown("free_blocks"), "-");
    assert_string_equal(shown("payload"), "64");

    session_with("tests/fixtures/allocators/bump.c");
    say("a = malloc(24); b = malloc(24); free(a)");
    assert_string_equal(shown("utilization"), "100.0%");
    assert_string_equal(shown("external_fragmentation"), "-");
}

TEST(a_preset_with_the_same_rules_never_diverges)
{
    session_with("tests/fixtures/allocators/metadata.c");
    say("open fits; versus ece650; break diverge");
    assert_lacks(say("continue"), "Stopped at");
    say("goto 0; versus csapp");
    assert_contains(say("continue"), "Stopped at");
}

TEST(nothing_can_depend_on_what_is_not_known)
{
    session_with(SEGREGATED);
    assert_contains(refuse("expect probes 0"), "cannot be told");
    assert_contains(refuse("break splits > 3"), "cannot be told");
    scratch_file("mm.c", file_content(SEGREGATED));
    scratch_file("walk.trace", "a a 24\na b 24\na c 24\nf b\nr a 40\n");
    const char *run = "heapscope run --json --allocator mm.c walk.trace";
    assert_lacks(shell("%s", run).out, "\"free_bytes\":null");
    assert_contains(shell("%s --cflags -DBUG_WALK", run).out, "\"free_bytes\":null");
    assert_contains(shell("heapscope --allocator mm.c --layout payloads -c check").out,
                    "were not checked");
}

TEST(explain_covers_init_and_tags_that_do_not_last)
{
    session_with("examples/mm.c");
    assert_contains(say("explain"), "(mm_init)");
    const char *explained = say("a = malloc(8); p = malloc(5000); explain");
    assert_contains(explained, "in what becomes the payload of p");
    assert_lacks(explained, "in the payload of p");
}

static bool stop_at_once(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)context, (void)doing, (void)done, (void)total;
    return false;
}

TEST(a_typed_request_that_is_interrupted_is_left_out)
{
    Session *session = session_with("tests/fixtures/allocators/faulty.c");
    say("p = malloc(8)");
    Error error;
    session->timeline.progress = (Progress){.report = stop_at_once};
    assert_false(session_run(session, formatted("q = malloc(%d)", DO_SPIN), &error));
    session->timeline.progress = (Progress){0};
    assert_contains(error.message, "left out");
    assert_contains(say("r = malloc(8)"), "[2/2] r = malloc(8) returns");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(going_back_gives_the_bytes_of_a_straight_run),
        cmocka_unit_test(explain_blame_and_watch_name_the_lines),
        cmocka_unit_test(continue_stops_at_the_damage_and_names_the_helpers_caller),
        cmocka_unit_test(what_the_stores_do_not_tell_is_no_number),
        cmocka_unit_test(nothing_can_depend_on_what_is_not_known),
        cmocka_unit_test(explain_covers_init_and_tags_that_do_not_last),
        cmocka_unit_test(a_typed_request_that_is_interrupted_is_left_out),
        cmocka_unit_test(a_preset_with_the_same_rules_never_diverges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
