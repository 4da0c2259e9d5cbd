/* Snapshots and figures: what is written, and what opens again. */
#include <string.h>

#include "heapscope/design/presets.h"
#include "support/prompting.h"
#include "support/random_cases.h"
#include "support/schema.h"
#include "support/testing.h"

#define FIXTURE "tests/fixtures/snapshot-v1.json"

static const char *exported(const char *command)
{
    say(formatted("%s %s", command, scratch_path("out.json")));
    return file_content(scratch_path("out.json"));
}

static const char *replaced(const char *text, const char *old, const char *new)
{
    const char *at = strstr(text, old);
    assert_non_null(at);
    return formatted("%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
}

static const char *opening(const char *json)
{
    return formatted("open %s", scratch_file("in.json", json));
}

TEST(a_snapshot_has_the_documented_fields)
{
    new_session("");
    const char *json = exported("open fragments; goto 6; export");
    assert_contains(json, "\"position\": 6,");
    assert_contains(json, "\"min-block\":32,\"sentinels\":true");
    assert_contains(json, "\"utilization\":0.316176,");
    assert_contains(json, "{\"address\":24,\"size\":48,\"state\":\"used\",\"name\":\"a\",\"payload_"
                          "address\":32,\"requested\":24}");
    assert_contains(json, "{\"address\":120,\"size\":80,\"state\":\"free\"}");
    assert_contains(json,
                    "{\"min_size\":32,\"max_size\":null,\"blocks\":[120,296],\"rover\":null}");
    assert_contains(json, "\"f b\",\n    \"a e 30\"\n  ]");
    assert_contains(exported("set list implicit; export"), "\"free_lists\": []");
    assert_contains(exported("set list=segregated classes=64,128 fit=next; export"),
                    "{\"min_size\":65,\"max_size\":128,\"blocks\":[120],\"rover\":120}");
    assert_contains(exported("set heap-size 16T; malloc 9T; export"),
                    "\"requested\":9895604649984}");
}

TEST(under_any_design_a_snapshot_fits_the_schema_and_opens_as_it_was)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        Random random = {seed};
        const Settings settings = random_settings(&random);
        Session *session = new_session("");
        random_trace(&random, &session->timeline.trace, 50, 10);
        timeline_redesign(&session->timeline, &settings);
        const char *json = exported("goto 40; export");
        assert_true(fits_snapshot_schema(json));
        new_session("csapp");
        assert_lacks(say(opening(json)), "warning");
        assert_string_equal(exported("back 15; goto end; export"), json);
    }
}

TEST(version_2_fits_the_schema_and_says_only_what_is_known_of_a_student)
{
    assert_true(fits_snapshot_schema(file_content("tests/fixtures/snapshot-v2.json")));
    const char *json = shell("heapscope export --allocator %s --versus csapp fits",
                             scratch_file("mm.c", file_content("examples/mm.c")))
                           .out;
    assert_true(fits_snapshot_schema(json));
    assert_contains(json, "\"settings\": {\"base\":0,\"radix\":\"hex\"},\n  \"allocator\": \"mm.c");
    assert_contains(json, "\"probes\":null");
    assert_contains(json, "\"settings\": {\"list\":\"implicit\"");
}

TEST(the_schema_rejects_what_it_should)
{
    static const char *const faults[][2] = {
        {"\"version\": 1", "\"version\": 3"},
        {"\"slack\":", "\"slak\":"},
        {"\"fit\":\"best\"", "\"fit\":\"good\""},
        {"\"stats\"", "\"stat\""},
        {"\"name\":", "\"nom\":"},
        {"\"size\":", "\"size\":-"},
        {"\"failed\":0", "\"failed\":0.5"},
    };
    assert_true(fits_snapshot_schema(file_content(FIXTURE)));
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        assert_false(
            fits_snapshot_schema(replaced(file_content(FIXTURE), faults[i][0], faults[i][1])));
}

/* It gains the settings that version 1 does not have to state. */
static const char *fixture_as_written_now(void)
{
    return replaced(
        file_content(FIXTURE), "\"repeat\":0",
        "\"repeat\":0,\"metadata\":\"inside\",\"base\":0,\"radix\":\"hex\",\"take\":\"low\","
        "\"early-stop\":true,\"tag-size\":\"block\",\"left-bit\":\"auto\"");
}

TEST(a_version_1_snapshot_opens_whole)
{
    new_session("");
    assert_lacks(say("open " FIXTURE), "warning");
    assert_string_equal(exported("export"), fixture_as_written_now());
    assert_contains(say("show settings"),
                    "Preset default list=segregated fit=best classes=64,128 footer=free\n");
    assert_contains(say("goto 1"), "a = malloc(24)");
}

TEST(other_spellings_and_unknown_fields_are_fine)
{
    const char *json = file_content(FIXTURE);
    json = replaced(
        json, "{",
        "\xef\xbb\xbf {\"notes\": [1, {\"history\": [2]}], \"by\": {\"blocks\": null},\r\n");
    json = replaced(json, "\"list\":", "\"colour\": \"red\", \"list\" : ");
    json = replaced(json, "\"address\":24", "\"extra\": [], \"address\": 2.4e1");
    new_session("");
    assert_lacks(say(opening(json)), "warning");
    assert_string_equal(exported("export"), fixture_as_written_now());
}

TEST(stored_blocks_that_the_history_does_not_give_are_reported)
{
    Session *session = new_session("");
    const char *command = opening(replaced(file_content(FIXTURE), "\"a a 24\"", "\"a a 240\""));
    assert_contains(say(command), "the replay differs from the stored blocks: blocks[0] is 32 B "
                                  "used at 0x0018, but the history gives 256 B");
    session->strict = true;
    say("malloc 8");
    assert_contains(refuse(command), "differs");
}

TEST(a_snapshot_that_cannot_open_names_the_cause)
{
    static const char *const faults[][3] = {
        {"\"version\": 1", "\"blocks\": 7, \"version\": 3", "version 3, from a newer heapscope"},
        {"heapscope-snapshot", "other", "not a snapshot"},
        {"\"history\"", "\"past\"", "no history"},
        {"\"settings\"", "\"s\"", "no \"settings\""},
        {"\"best\"", "\"bset\"", "Did you mean 'best'?"},
        {"\"position\": ", "\"position\": 9", "history has only"},
        {"\"a a 24\"", "\"a a -24\"", "history[0]: "},
        {"\"a a 24\"", "17", "history[0]: it should be a string"},
        {"\"size\":32", "\"size\":\"x\"", "blocks[0]: \"size\""},
        {"\"stats\":", "\"stats\"", "line 6 is not valid JSON"},
        {"]\n}\n", "", "breaks off"},
        {"]\n}\n", "]}}", "not valid JSON"},
    };
    new_session("");
    say("malloc 8");
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        assert_contains(
            refuse(opening(replaced(file_content(FIXTURE), faults[i][0], faults[i][1]))),
            faults[i][2]);
    assert_contains(refuse(opening(exported("export --no-history"))), "without --no-history");
    assert_contains(refuse(opening(shell("heapscope run --json fits").out)),
                    "JSON array, not a snapshot");
    char deep[5000] = "{\"x\":";
    memset(deep + 5, '[', sizeof deep - 6);
    assert_contains(refuse(opening(deep)), "more than 1000 deep");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_snapshot_has_the_documented_fields),
        cmocka_unit_test(under_any_design_a_snapshot_fits_the_schema_and_opens_as_it_was),
        cmocka_unit_test(version_2_fits_the_schema_and_says_only_what_is_known_of_a_student),
        cmocka_unit_test(the_schema_rejects_what_it_should),
        cmocka_unit_test(a_version_1_snapshot_opens_whole),
        cmocka_unit_test(other_spellings_and_unknown_fields_are_fine),
        cmocka_unit_test(stored_blocks_that_the_history_does_not_give_are_reported),
        cmocka_unit_test(a_snapshot_that_cannot_open_names_the_cause),

    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
