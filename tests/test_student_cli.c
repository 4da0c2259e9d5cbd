/* A student's allocator from the command line: run, compare, shrink, the prompt, and endings. */
#include <cJSON.h>

#include "fixtures/allocators/faulty.h"
#include "heapscope/student/shrink.h"
#include "support/running.h"

#define SOUND "--allocator \"$ROOT/examples/mm.c\""
#define BUGGY SOUND " --cflags -DBUG"
#define FAULTY "--allocator \"$ROOT/tests/fixtures/allocators/faulty.c\""

static const cJSON *field(const cJSON *object, const char *name)
{
    const cJSON *found = cJSON_GetObjectItem(object, name);
    assert_non_null(found);
    return found;
}

TEST(run_gives_a_row_a_trace_and_fails_on_an_error)
{
    need_linux();
    scratch_file("good.trace", formatted("a p 32\na q %d\nf p\n", DO_SHOUT));
    scratch_file("bad.trace", formatted("a p 32\na q %d\n", DO_CLOBBER));
    const Ran ran = shell("heapscope run " FAULTY " good.trace bad.trace | tr -s ' '");
    assert_contains(ran.out, "good.trace valid 3 6096 99.4% 0.7 1.0\n");
    assert_contains(ran.out, "bad.trace clobber at request 2");
    assert_contains(ran.out, "error: request 2, q = malloc(");
    assert_contains(ran.err, "\\x1b[2Jnoise");
    assert_lacks(ran.err, "\033");
}

TEST(json_holds_the_findings_in_order)
{
    need_linux();
    const Ran ran = shell("heapscope run --json " BUGGY " reallocs");
    assert_int_equal(ran.status, 1);
    cJSON *all = cJSON_Parse(ran.out);
    const cJSON *entry = cJSON_GetArrayItem(all, 0), *findings = field(entry, "findings");
    assert_string_equal(field(field(entry, "allocator"), "course")->valuestring, "csapp");
    assert_string_equal(field(field(entry, "allocator"), "layout")->valuestring, "inferred");
    assert_true(cJSON_IsNull(field(field(entry, "stats"), "probes")));
    assert_true(cJSON_IsNull(field(field(entry, "stats"), "splits")));
    const cJSON *first = findings->child,
                *last = cJSON_GetArrayItem(findings, cJSON_GetArraySize(findings) - 1);
    assert_string_equal(field(first, "kind")->valuestring, "tag");
    assert_string_equal(field(first, "file")->valuestring, "mm.c");
    assert_int_equal(field(first, "request")->valueint, 2);
    assert_string_equal(
        shell("sed -n %dp \"$ROOT/examples/mm.c\"", field(first, "line")->valueint).out,
        "        *header(payload) = size;\n");
    assert_string_equal(field(last, "severity")->valuestring, "error");
    assert_contains(field(last, "message")->valuestring, "Called from mm.c:");
    cJSON_Delete(all);
}

TEST(a_compile_error_shows_the_compilers_lines)
{
    need_linux();
    scratch_file("typo.c", "int mm_init(void)\n{ return nought; }\n");
    const Ran ran = shell("heapscope run --allocator typo.c fits");
    assert_int_equal(ran.status, 1);
    assert_true(string_starts_with(ran.err, "typo.c:2:"));
    assert_contains(ran.err, "\nheapscope: ");
    assert_lacks(ran.err, "\\x0a");
}

TEST(compare_has_a_row_for_it)
{
    need_linux();
    const Ran ran = shell("cp \"$ROOT/examples/mm.c\" . && heapscope compare --allocator mm.c "
                          "--vary fit=first --csv reallocs | awk -F, '{ print NF, $2, $24 }'");
    const int columns = (int)strtol(ran.out, NULL, 10);
    assert_string_equal(ran.out, formatted("%d preset heap_size\n%d  30016\n%d mm.c 27736\n",
                                           columns, columns, columns));
}

static bool fails_without(const Allocator *allocator, const Trace *trace, NameId name,
                          FindingKind kind)
{
    Trace rest = *trace;
    memset(&rest.requests, 0, sizeof rest.requests);
    for (size_t i = 0; i < trace->requests.count; i++)
        if (trace->requests.items[i].name != name)
            ARRAY_PUSH(rest.requests, trace->requests.items[i]);
    AllocatorRun *run = ran_to_end(allocator, &rest);
    const bool fails = run_error(run) && run_error(run)->kind == kind;
    run_close(run);
    ARRAY_FREE(rest.requests);
    return fails;
}

TEST(no_block_of_a_shrunk_trace_can_be_left_out)
{
    const Student student = {.allocator = built("examples/mm.c", "-DBUG -m64")};
    Trace trace = {0};
    append_lines(&trace, shell("grep -v '^#' \"$ROOT/traces/reallocs.trace\" | tr '\\n' ';'").out);
    AllocatorRun *run = ran_to_end(student.allocator, &trace);
    const FindingKind kind = run_error(run)->kind;
    run_close(run);

    Finding finding;
    assert_true(trace_shrink(&trace, &student, &finding, NULL, &(Error){0}));
    assert_int_equal(finding.kind, kind);
    assert_int_equal(finding.request, trace.requests.count);
    assert_in_range(trace.requests.count, 2, 20);
    assert_true(fails_without(student.allocator, &trace, NULL_NAME, kind));
    for (size_t i = 0; i < trace.requests.count; i++)
        assert_false(fails_without(student.allocator, &trace, trace.requests.items[i].name, kind));
    trace_free(&trace);
    allocator_free(student.allocator);
}

TEST(shrink_writes_a_trace_or_says_why_not)
{
    need_linux();
    scratch_file("long.trace",
                 formatted("a x 8\na p %d\na y 8\nf x\nf p\na z 16\na w 8\n", DO_BAD_LINK));
    assert_string_equal(
        shell("heapscope shrink " FAULTY " -o short.trace long.trace && grep '^[a-z]' short.trace")
            .out,
        formatted("a p %d\nf p\na z 16\n", DO_BAD_LINK));
    assert_contains(shell("heapscope shrink " SOUND " -o short.trace fits").err,
                    "nothing to shrink");
    assert_contains(file_content(scratch_path("short.trace")), "3 requests of 7");
    assert_int_equal(shell("heapscope shrink fits").status, 2);
    assert_contains(shell("heapscope shrink " SOUND " -o long.trace long.trace").err,
                    "would replace");
    assert_contains(shell("heapscope run --cflags -O2 fits").err, "needs --allocator");
}

TEST(reload_keeps_the_position_and_on_failure_the_old_allocator)
{
    need_linux();
    const Ran ran = shell(
        "cp \"$ROOT/examples/mm.c\" mine.c && mkfifo in && { heapscope <in >out 2>&1 & } && exec "
        "3>in && "
        "await() { until grep -q \"$1\" out; do kill -0 $! || exit; sleep 0.1; done; } && "
        "echo 'allocator mine.c -m64; a = malloc(8); b = malloc(8); say one' >&3 && await one && "
        "echo oops >>mine.c && echo reload >&3 && await stays && echo 'back; step; say two' >&3 && "
        "await two && "
        "sed 's/ALIGN = 8/ALIGN = 32/' \"$ROOT/examples/mm.c\" >mine.c && echo 'reload; allocator "
        "off' >&3 && exec 3>&- && wait; cat out");
    assert_contains(ran.out, "b = malloc(8) returns 0x0018");
    assert_contains(ran.out, "the old allocator stays");
    assert_contains(ran.out, "\nmine.c:");
    assert_contains(ran.out, "[2/2] b = malloc(8) returns 0x0028");
    assert_contains(ran.out, "the built-in one");
}

TEST(no_file_makes_heapscope_run_code)
{
    scratch_file("commands", "allocator mm.c\n");
    scratch_file("sly.lesson", "# Sly\n\nsay Hello.\nallocator mm.c\n");
    assert_contains(shell("heapscope -c 'source commands'").err, "only a command that you type");
    assert_contains(shell("heapscope lesson sly.lesson </dev/null").err,
                    "only a command that you type");
}

TEST(a_snapshot_names_the_allocator_but_never_compiles_it)
{
    need_linux();
    scratch_file("spy", "#!/bin/sh\ntouch compiled\n");
    assert_int_equal(shell("chmod +x spy && heapscope export " SOUND " -o own.json fits").status,
                     0);
    assert_contains(file_content(scratch_path("own.json")), "mm.c");
    assert_contains(shell("CC=./spy heapscope own.json -c 'show blocks; reload'; ls").err,
                    "nothing to compile again");
    assert_lacks(shell("ls").out, "compiled");
    assert_contains(shell("CC=./spy heapscope run " SOUND " fits; ls").out, "compiled");
}

TEST(the_facts_of_the_hunt_lesson_hold)
{
    need_linux();
    const Ran ran = shell("yes '' | head -n 8 | heapscope lesson hunt " BUGGY);
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.out, "coalesce must call set_tags");
}

/* All that it starts inherit the pipe to cat, so the pipeline ends only when they have. */
TEST(a_killed_heapscope_leaves_nothing)
{
    need_linux();
    scratch_file("spin.trace", formatted("a p %d\na q %d\n", DO_FORK, DO_SPIN));
    const Ran ran =
        shell("mkdir temp && { TMPDIR=$PWD/temp heapscope run " FAULTY " spin.trace 9>&1 & "
              "until test -x temp/*/allocator; do kill -0 $! || exit; sleep 0.1; done; sleep 1; "
              "kill -s KILL $!; echo killed; } | cat; ls temp");
    assert_string_equal(ran.out, "killed\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(run_gives_a_row_a_trace_and_fails_on_an_error),
        cmocka_unit_test(json_holds_the_findings_in_order),
        cmocka_unit_test(a_compile_error_shows_the_compilers_lines),
        cmocka_unit_test(compare_has_a_row_for_it),
        cmocka_unit_test(no_block_of_a_shrunk_trace_can_be_left_out),
        cmocka_unit_test(shrink_writes_a_trace_or_says_why_not),
        cmocka_unit_test(reload_keeps_the_position_and_on_failure_the_old_allocator),
        cmocka_unit_test(no_file_makes_heapscope_run_code),
        cmocka_unit_test(a_snapshot_names_the_allocator_but_never_compiles_it),
        cmocka_unit_test(the_facts_of_the_hunt_lesson_hold),
        cmocka_unit_test(a_killed_heapscope_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
