/* Temporary folders, child processes, flags and source files. */
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "heapscope/process/compiler.h"
#include "heapscope/process/sources.h"
#include "support/testing.h"

static Words shell_command(const char *script)
{
    Words command = {0};
    words_add_all(&command, (const char *[]){"sh", "-c", script, NULL});
    return command;
}

TEST(flags_are_split_as_a_shell_would)
{
    Words words = {0};
    Error error;
    assert_true(command_add_flags(&words, " -DA='x y'\t-DB=\\\"s\\\" \"\" $HOME \"a\\b\"", &error));
    command_add_path(&words, "-o.c");
    const char *const expected[] = {"-DA=x y", "-DB=\"s\"", "", "$HOME", "a\\b", "./-o.c"};
    assert_int_equal(words.count, COUNT_OF(expected));
    for (size_t i = 0; i < words.count; i++)
        assert_string_equal(words.items[i], expected[i]);
    words_free(&words);
}

TEST(a_command_ends_though_its_children_would_go_on)
{
    Words command = shell_command("echo $TMPDIR; echo oops >&2; sleep 100 & exit 2");
    Text output = {0};
    Error error;
    assert_false(child_run(&command, CHILD_ALL_OUTPUT, "/there", &output, NULL, &error));
    assert_string_equal(error.message, "");
    assert_string_equal(text_string(&output), "/there\noops\n");
    words_free(&command);
    words_add(&command, "no-such-tool");
    assert_false(child_run(&command, CHILD_OUTPUT, NULL, &output, NULL, &error));
    assert_string_equal(error.message, "cannot run no-such-tool: it is not installed");
    words_free(&command);
    text_free(&output);
}

/* Tells of its folder once the child is running, and is killed. */
static _Noreturn void start_and_be_killed(int report)
{
    TempFolder folder;
    Child child;
    Error error;
    const Words command = shell_command("sleep 100 & sleep 100");
    if (temp_folder_create(&folder, &error) && temp_folder_write(&folder, "a", "x", 1, &error) &&
        child_start(&child, &command, CHILD_OUTPUT, NULL, &error))
        dprintf(report, "%s", folder.path);
    raise(SIGKILL);
    _exit(1);
}

/* Every process that is started inherits the pipe, which ends when the last of them does. */
TEST(nothing_is_left_after_sigkill)
{
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    const pid_t parent = fork();
    if (parent == 0)
        start_and_be_killed(ends[1]);
    close(ends[1]);
    waitpid(parent, NULL, 0);
    char path[512] = {0};
    assert_true(read(ends[0], path, sizeof path - 1) > 0);
    assert_int_equal(poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 30000), 1);
    assert_int_equal(read(ends[0], &(char){0}, 1), 0);
    assert_int_not_equal(access(path, F_OK), 0);
    close(ends[0]);
}

TEST(source_lines_are_kept_as_first_read)
{
    Sources sources = {0};
    const char *path = scratch_file("a.c", "one\r\n\nthree");
    assert_int_equal(sources_line_count(&sources, path), 3);
    scratch_file("a.c", "changed");
    assert_string_equal(sources_line(&sources, path, 1), "one");
    assert_string_equal(sources_line(&sources, path, 3), "three");
    assert_null(sources_line(&sources, path, 4));
    assert_null(sources_line(&sources, "absent.c", 1));
    assert_null(sources_line(&sources, scratch_file("diary.txt", "private\n"), 1));
    sources_free(&sources);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flags_are_split_as_a_shell_would),
        cmocka_unit_test(a_command_ends_though_its_children_would_go_on),
        cmocka_unit_test(nothing_is_left_after_sigkill),
        cmocka_unit_test(source_lines_are_kept_as_first_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
