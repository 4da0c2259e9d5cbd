/* heapscope record, on fixtures/record/subject.c and on the shell. */
#include <signal.h>

#include "support/reading.h"

static const char COMPILE[] = "${CC:-cc} -w -fno-builtin -pthread "
                              "\"$ROOT/tests/fixtures/record/subject.c\"";

/* The exact traces below are glibc's: other C libraries allocate before main. */
static void need_subject(void)
{
#ifndef __GLIBC__
    skip();
#endif
    assert_int_equal(shell("test -x subject || %s -o subject", COMPILE).status, 0);
}

static Reading record(const char *action, int status)
{
    need_subject();
    assert_int_equal(shell("heapscope record -o out.trace -- ./subject %s", action).status, status);
    const Reading reading = read_text(file_content(scratch_path("out.trace")));
    assert_string_equal(reading.error, "");
    return reading;
}

TEST(every_function_is_recorded)
{
    const Reading reading = record("everything", 0);
    assert_string_equal(reading.requests, "a 0 11; c 1 3 4; r 0 13000; a 2 16; f 2; a 3 128; f 3; "
                                          "a 4 17; f 4; f 1; r 0 30; f 0; ");
    assert_string_equal(
        reading.description,
        "Recorded from: ./subject everything\nCalls left out for returning NULL: 1");
}

static size_t occurrences(const char *text, const char *part)
{
    const size_t length = strlen(part);
    size_t count = 0;
    for (; *text; text++)
        count += strncmp(text, part, length) == 0;
    return count;
}

/* There are more calls than the ring holds. */
TEST(threads_lose_no_call_and_keep_their_order)
{
    const Reading reading = record("threads", 0);
    assert_int_equal(occurrences(reading.requests, " 50001;"), 40000);
    assert_int_equal(occurrences(reading.requests, " 70001;"), 40000);
    assert_int_equal(occurrences(reading.requests, "r "), 40000);
    assert_in_range(occurrences(reading.requests, "f "), 40000 - 64, 40000 - 60);
    assert_string_equal(reading.warnings, "");
    assert_lacks(reading.description, "left out");
}

TEST(children_stay_out)
{
    assert_string_equal(record("children", 0).requests, "a 0 21; a 1 22; f 1; ");
}

TEST(exec_frees_every_block_and_goes_on)
{
    assert_string_equal(record("exec", 7).requests, "a 0 31; f 0; a 1 41; ");
}

TEST(a_sudden_end_loses_nothing)
{
    assert_string_equal(record("_exit", 7).requests, "a 0 41; ");
    assert_string_equal(record("killed", 128 + SIGKILL).requests, "a 0 51; ");
    assert_string_equal(record("terminate", 128 + SIGTERM).requests, "a 0 81; ");
    assert_string_equal(record("double-free", 128 + SIGABRT).requests, "a 0 61; f 0; f 0; ");
}

TEST(closing_every_descriptor_changes_nothing)
{
    assert_string_equal(record("close", 0).requests, "a 0 71; f 0; ");
}

TEST(streams_and_status_pass_through)
{
    need_subject();
    const Ran ran = shell("echo in | heapscope record -o sh.trace sh -c "
                          "'cat; echo err >&2; yes | head -1; exit 3'");
    assert_int_equal(ran.status, 3);
    assert_string_equal(ran.out, "in\ny\n");
    assert_string_equal(ran.err, "err\n");
}

TEST(a_static_program_gets_a_message_and_the_old_file_stays)
{
    need_subject();
    if (shell("%s -static -o static", COMPILE).status != 0)
        skip();
    const char *const path = scratch_file("old.trace", "a 0 8\n");
    const Ran ran = shell("heapscope record -o old.trace -- ./static everything");
    assert_int_equal(ran.status, 1);
    assert_contains(ran.err, "statically linked");
    assert_string_equal(file_content(path), "a 0 8\n");
}

static const char LEAKY[] = "#include <stdlib.h>\n#include <string.h>\n"
                            "int main(void) { char *p = malloc(11); free(strdup(\"abc\"));\n"
                            "free(realloc(p, 99)); return 5; }\n";

static bool builds_and_runs(const char *compiler)
{
    scratch_file("leaky.c", LEAKY);
    return shell("%s -w -fno-builtin leaky.c -o leaky && ./leaky", compiler).status == 5;
}

static void expect_trace(const char *compiler, const char *requests)
{
    if (!builds_and_runs(compiler))
        skip();
    const Ran ran = shell("heapscope record -o asan.trace ./leaky");
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 5);
    assert_string_equal(read_text(file_content(scratch_path("asan.trace"))).requests, requests);
    assert_lacks(file_content(scratch_path("asan.trace")), "left out");
}

TEST(a_program_with_the_asan_library_is_recorded)
{
    need_subject();
    expect_trace("gcc -fsanitize=address", "a 0 11; a 1 4; f 1; r 0 99; f 0; ");
}

TEST(a_program_with_asan_linked_in_is_recorded)
{
    need_subject();
    expect_trace("clang -fsanitize=address", "a 0 11; a 1 4; f 1; a 2 99; f 0; f 2; ");
    assert_contains(file_content(scratch_path("asan.trace")), "realloc as malloc and free");
}

static void expect_refusal(const char *making, int status, const char *cause)
{
    assert_int_equal(shell("rm -rf odd; %s", making).status, 0);
    const Ran ran = shell("heapscope record -o odd.trace ./odd");
    assert_contains(ran.err, cause);
    assert_lacks(ran.err, "statically");
    assert_int_equal(ran.status, status);
    assert_int_equal(shell("test -e odd.trace").status, 1);
}

TEST(a_sanitizer_that_hides_calls_is_refused)
{
    need_subject();
    if (!builds_and_runs("clang -fsanitize=leak"))
        skip();
    expect_refusal("cp leaky odd", 1, "sanitizer that is linked into it");
}

TEST(each_refusal_gives_its_own_cause)
{
    need_subject();
    scratch_file("gone.c", "int gone(void) { return 0; }\n");
    scratch_file("needs.c", "int gone(void);\nint main(void) { return gone(); }\n");
    expect_refusal("cc -shared -fPIC gone.c -o libgone.so && cc needs.c -L. -lgone -o odd", 1,
                   "a shared library or a symbol that it needs is missing");
    expect_refusal("cc needs.c gone.c -Wl,-dynamic-linker,/absent/ld.so -o odd", 127,
                   "its dynamic linker /absent/ld.so is missing");
    expect_refusal("cc -c gone.c -o odd && chmod +x odd", 126, "an object file");
    expect_refusal("cp subject odd && printf '\\377' | dd of=odd bs=1 seek=18 conv=notrunc", 126,
                   "built for another processor");
    expect_refusal("echo '#!/absent/python -u' >odd && chmod +x odd", 127,
                   "its interpreter /absent/python is missing");
    expect_refusal("printf '#!/bin/sh\\r\\n' >odd && chmod +x odd", 127, "carriage return");
    expect_refusal("printf 'MZ\\0\\0' >odd && chmod +x odd", 126, "for another system");
    expect_refusal("echo '#!/bin/sh' >odd", 126, "not marked executable");
    expect_refusal("mkdir odd", 126, "it is a folder");
    assert_contains(shell("heapscope record -o odd.trace subject").err, "write ./subject");
}

TEST(a_script_without_an_interpreter_goes_to_the_shell)
{
    need_subject();
    assert_int_equal(
        shell("echo 'exit 9' >bare && chmod +x bare && heapscope record -o t ./bare").status, 9);
}

static const char *recorded_lines(const char *building)
{
    need_subject();
    scratch_file("part.c", "#include <stdlib.h>\n"
                           "void *part(void) { return malloc(22); }\n");
    scratch_file("whole.c", "#include <dlfcn.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
                            "#include <string.h>\n"
                            "int main(void) {\n"
                            "    free(malloc(11));\n"
                            "    printf(\"%s\", strdup(\"twelve bytes\"));\n"
                            "    void *(*part)(void) = dlsym(dlopen(\"./part.so\", 1), \"part\");\n"
                            "    return !part();\n"
                            "}\n");
    assert_int_equal(shell("%s && heapscope record -o lines.trace ./whole", building).status, 0);
    return file_content(scratch_path("lines.trace"));
}

TEST(debug_information_gives_lines)
{
    const char *const flags[] = {"-fPIE -pie", "-fno-PIE -no-pie"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const char *const trace = recorded_lines(formatted(
            "cc -g -shared -fPIC part.c -o part.so && cc -g -fno-builtin %s whole.c -o whole -ldl",
            flags[i]));
        assert_contains(trace, "\na 0 11 at=whole.c:6 in=main\nf 0 at=whole.c:6 in=main\n"
                               "a 1 13 at=whole.c:7 in=main\n"
                               "a 2 4096 at=whole.c:7 in=main by=libc\n");
        assert_contains(trace, " 22 at=part.c:2 in=part\n");
    }
    assert_contains(shell("rm whole.c part.c; heapscope -c 'goto end; show leaks' lines.trace").out,
                    "leak 35 B in 2 blocks:\n  part.c:2 in part: 22 B in 1 block");
}

TEST(code_without_debug_information_has_no_lines)
{
    const char *trace =
        recorded_lines("cc -g -shared -fPIC part.c -o part.so && cc whole.c -o whole -ldl");
    assert_contains(trace, " 22 at=part.c:2 in=part\n");
    assert_lacks(trace, "whole.c");
    trace = recorded_lines("cc -shared -fPIC part.c -o part.so && cc whole.c -o whole -ldl");
    assert_lacks(trace, "=");
}

TEST(failures_are_named_and_leave_nothing_behind)
{
    Ran ran = shell("mkdir empty && cd empty && TMPDIR=$PWD heapscope record -o t -- ./absent");
    assert_int_equal(ran.status, 127);
    assert_contains(ran.err, "cannot run ./absent: No such file");
    ran = shell("heapscope record -o absent/t -- touch empty/ran");
    assert_int_equal(ran.status, 1);
    assert_contains(ran.err, "its folder does not exist");
    assert_int_equal(shell("heapscope record -- touch empty/ran").status, 2);
    assert_string_equal(shell("ls -A empty").out, "");
}

TEST(it_works_installed_and_under_a_path_with_a_space)
{
    need_subject();
    const char *const command = "./linked record -o installed.trace -- ./subject _exit";
    assert_int_equal(shell("mkdir -p 'my usr/bin' 'my usr/lib/heapscope' && "
                           "cp \"$ROOT/heapscope\" 'my usr/bin' && ln -s my*/bin/heapscope linked")
                         .status,
                     0);
    assert_contains(shell("%s", command).err, "cannot find libheapscope-record");
    shell("cp \"$ROOT\"/libheapscope-record.* 'my usr/lib/heapscope'");
    assert_int_equal(shell("%s", command).status, 7);
    assert_contains(file_content(scratch_path("installed.trace")), "\na 0 41\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_function_is_recorded),
        cmocka_unit_test(threads_lose_no_call_and_keep_their_order),
        cmocka_unit_test(children_stay_out),
        cmocka_unit_test(exec_frees_every_block_and_goes_on),
        cmocka_unit_test(a_sudden_end_loses_nothing),
        cmocka_unit_test(closing_every_descriptor_changes_nothing),
        cmocka_unit_test(streams_and_status_pass_through),
        cmocka_unit_test(a_static_program_gets_a_message_and_the_old_file_stays),
        cmocka_unit_test(a_program_with_the_asan_library_is_recorded),
        cmocka_unit_test(a_program_with_asan_linked_in_is_recorded),
        cmocka_unit_test(a_sanitizer_that_hides_calls_is_refused),
        cmocka_unit_test(each_refusal_gives_its_own_cause),
        cmocka_unit_test(a_script_without_an_interpreter_goes_to_the_shell),
        cmocka_unit_test(debug_information_gives_lines),
        cmocka_unit_test(code_without_debug_information_has_no_lines),
        cmocka_unit_test(failures_are_named_and_leave_nothing_behind),
        cmocka_unit_test(it_works_installed_and_under_a_path_with_a_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
