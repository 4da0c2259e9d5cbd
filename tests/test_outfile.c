/* Output goes where it was sent, and nothing that was there is lost with it. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "heapscope/base/array.h"
#include "heapscope/base/outfile.h"
#include "support/testing.h"

#define GEN "heapscope gen ramp --count 4"

enum { OWNER = 54321, GROUP = 54322, COLLEAGUE = 54323 };

static bool write_file(const char *path, const char *content, Error *error)
{
    Outfile file;
    if (!outfile_open(&file, path, error))
        return false;
    fputs(content, file.stream);
    return outfile_commit(&file, error);
}

static void assert_writes(const char *name, const char *content)
{
    Error error;
    if (!write_file(scratch_path(name), content, &error))
        fail_msg("%s", error.message);
}

static void assert_holds(const char *name, const char *content)
{
    assert_string_equal(file_content(scratch_path(name)), content);
    assert_string_equal(shell("find . -name '.heapscope-*'").out, "");
}

static void assert_belongs(const char *name, uid_t owner, gid_t group, mode_t mode)
{
    struct stat status;
    assert_int_equal(stat(scratch_path(name), &status), 0);
    assert_int_equal(status.st_uid, owner);
    assert_int_equal(status.st_gid, group);
    assert_int_equal(status.st_mode & 0777, mode);
}

TEST(a_descriptor_is_written_where_the_shell_left_it)
{
    static const char *const ways[] = {
        "/dev/stdout >>log",      "/dev/stderr 2>>log",
        "/dev/fd/1 >>log",        "/dev/fd/7 7>>log",
        "/dev/./fd//7 7>>log",    "to-stderr 2>>log",
        "to-fds/7 7>>log",        "log >>log",
#ifdef __linux__
        "/proc/self/fd/7 7>>log", "/proc/thread-self/fd/7 7>>log",
#endif
    };
    const char *trace = shell("ln -s /dev/stderr to-stderr; ln -s /dev/fd to-fds; " GEN).out;
    assert_contains(trace, "\na ");
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        assert_int_equal(shell("echo before >log; " GEN " -o %s", ways[i]).status, 0);
        assert_holds("log", formatted("before\n%s", trace));
    }
    shell("{ echo before; " GEN " -o /dev/stdout; echo after; } >log");
    assert_holds("log", formatted("before\n%safter\n", trace));
    assert_string_equal(shell(GEN " -o /dev/stdout | cat").out, trace);
}

TEST(record_adds_to_the_log_that_its_program_writes)
{
    shell("echo before >log; heapscope record -o /dev/stderr -- ls no-such-file 2>>log");
    const char *log = file_content(scratch_path("log"));
    assert_true(string_starts_with(log, "before\nls: "));
    assert_contains(log, "\na ");
}

TEST(a_descriptor_that_is_not_for_output_is_refused)
{
    scratch_file("input", "kept\n");
    assert_contains(shell(GEN " -o /dev/stdin <input").err,
                    "/dev/stdin: it is not open for writing");
    assert_contains(shell(GEN " -o /dev/fd/8 8>&-").err, "/dev/fd/8: it is not open for writing");
    Error error;
    const int own = open(scratch_path("input"), O_WRONLY | O_CLOEXEC);
    assert_false(write_file(formatted("/dev/fd/%d", own), "lost\n", &error));
    close(own);
    assert_holds("input", "kept\n");
}

TEST(links_are_followed_even_to_a_file_that_is_not_there_yet)
{
    shell("mkdir far; ln -s far/second first; ln -s made far/second");
    assert_writes("first", "new\n");
    assert_holds("far/made", "new\n");
    assert_writes("first", "newer\n");
    assert_holds("far/made", "newer\n");

    shell("ln -s nowhere/file astray; ln -s loop loop");
    assert_contains(shell(GEN " -o astray").err, "astray: its folder does not exist");
    assert_contains(shell(GEN " -o loop").err, "symbolic links");
    assert_int_equal(shell("test -h first -a -h far/second -a -h astray -a -h loop").status, 0);
}

TEST(every_name_of_a_file_sees_the_new_content)
{
    shell("echo old >one; ln one other");
    const char *big = formatted("%200000d\n", 1);
    assert_writes("one", big);
    assert_holds("other", big);
    assert_writes("one", "short\n");
    assert_holds("other", "short\n");
}

TEST(a_file_with_two_names_is_whole_after_a_failure)
{
    shell("echo old >left; ln left right");
    Outfile file;
    Error error;
    assert_true(outfile_open(&file, scratch_path("left"), &error));
    fputs("abandoned\n", file.stream);
    fflush(file.stream);
    outfile_abandon(&file);
    assert_holds("right", "old\n");

    assert_true(outfile_open(&file, scratch_path("left"), &error));
    fprintf(file.stream, "%9000d\n", 1);
    fflush(file.stream);
    struct rlimit usual; /* the disk fills up during the copy */
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, usual.rlim_max});
    const bool committed = outfile_commit(&file, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(committed);
    assert_contains(error.message, "left: File too large");
    assert_holds("right", "old\n");
}

TEST(a_replaced_file_keeps_its_owner_group_and_mode)
{
    if (geteuid() != 0)
        skip();
    shell("echo old >theirs; chown %d:%d theirs; chmod 640 theirs", OWNER, GROUP);
    assert_writes("theirs", "new\n");
    assert_holds("theirs", "new\n");
    assert_belongs("theirs", OWNER, GROUP, 0640);
}

static bool colleague_writes(const char *folder, const char *name)
{
    const char *path = scratch_path(folder);
    const pid_t child = fork();
    if (child == 0)
        _exit(chdir(path) != 0 || setgid(GROUP) != 0 || setuid(COLLEAGUE) != 0 ||
              !write_file(name, "new\n", &(Error){0}));
    int status;
    return waitpid(child, &status, 0) == child && status == 0;
}

TEST(a_colleague_may_write_just_what_the_shell_would_let_them)
{
    if (geteuid() != 0)
        skip();
    shell("mkdir -m 777 open; mkdir -m 755 shut; echo older | tee open/ours shut/ours open/mine;"
          "chown %d:%d open/* shut/*; chmod 664 */ours; chmod 644 open/mine",
          OWNER, GROUP);
    assert_true(colleague_writes("open", "ours"));
    assert_holds("open/ours", "new\n");
    assert_belongs("open/ours", OWNER, GROUP, 0664);
    assert_true(colleague_writes("shut", "ours"));
    assert_holds("shut/ours", "new\n");
    assert_false(colleague_writes("open", "mine"));
    assert_holds("open/mine", "older\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_descriptor_is_written_where_the_shell_left_it),
        cmocka_unit_test(record_adds_to_the_log_that_its_program_writes),
        cmocka_unit_test(a_descriptor_that_is_not_for_output_is_refused),
        cmocka_unit_test(links_are_followed_even_to_a_file_that_is_not_there_yet),
        cmocka_unit_test(every_name_of_a_file_sees_the_new_content),
        cmocka_unit_test(a_file_with_two_names_is_whole_after_a_failure),
        cmocka_unit_test(a_replaced_file_keeps_its_owner_group_and_mode),
        cmocka_unit_test(a_colleague_may_write_just_what_the_shell_would_let_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
