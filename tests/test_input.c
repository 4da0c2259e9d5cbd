/* Encodings, line ends, pipes, and files that are no text. */
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "support/reading.h"

/* Each line is followed by |, and a failure by its message. */
static const char *lines_of(const void *bytes, size_t size)
{
    Error error;
    Text lines = {0};
    char *line;
    Input *const input = input_open_bytes("t", bytes, size, &error);
    InputStatus status = INPUT_FAILED;
    while (input && (status = input_next_line(input, &line, &error)) == INPUT_LINE)
        text_addf(&lines, "%s|", line);
    const char *const kept =
        formatted("%s%s", text_string(&lines), status == INPUT_FAILED ? error.message : "");
    text_free(&lines);
    input_close(input);
    return kept;
}

#define LINES_OF(literal) lines_of(literal, sizeof(literal) - 1)

TEST(any_line_end_ends_one_line)
{
    assert_string_equal(LINES_OF("a\nb\r\nc\rd\r\r\ne"), "a|b|c|d||e|");
    assert_string_equal(LINES_OF("\n"), "|");
    assert_string_equal(LINES_OF(""), "");
}

TEST(every_encoding_comes_out_as_utf8)
{
    assert_string_equal(LINES_OF("\xef\xbb\xbf# \xc3\xa9\n\xef\xbb\xbfx"), "# \u00e9|x|");
    assert_string_equal(LINES_OF("# \xe9t\xe9\n\xe9"), "# \u00e9t\u00e9|\u00e9|");
    assert_string_equal(LINES_OF("\xff\xfex\0\xe9\0\r\0\n\0=\xd8\0\xde"), "x\u00e9|\U0001F600|");
    assert_string_equal(LINES_OF("\xfe\xff\0x\0\n\0y"), "x|y|");
    assert_string_equal(LINES_OF("x\0\n\0y\0"), "x|y|");
    assert_string_equal(LINES_OF("\0x\0\n\0y"), "x|y|");
    assert_string_equal(LINES_OF("\xff\xfe\0\0x\0\0\0\n\0\0\0"), "x|");
    assert_string_equal(LINES_OF("\xff\xfe=\xd8x\0y"), "\ufffdx\ufffd|");
}

TEST(a_character_or_line_end_may_straddle_two_reads)
{
    for (int padding = 65530; padding <= 65536; padding++) {
        const char *const text = formatted("%*s\u20ac\r\nx", padding, "");
        assert_string_equal(lines_of(text, strlen(text)) + padding, "\u20ac|x|");
    }
}

TEST(binary_data_is_refused)
{
    assert_string_equal(LINES_OF("\177ELF\2\1\1\0\0\0\0\0\0\0\0\0"),
                        "t is a binary file, not text: it holds a NUL byte");
    assert_contains(LINES_OF("\1\2\3\4\5\6\1\2\3\4\5\6"), "binary file");
    assert_contains(LINES_OF("\x1f\x8b\x08\0"), "gzip");
    const char *const late = formatted("%5000s\nx", "");
    assert_contains(lines_of(late, strlen(late) + 1), "|t:2: expected text, not binary data");
}

TEST(gzip_is_unpacked_from_files_and_pipes)
{
    const Ran plain =
        shell("awk 'BEGIN { for (i = 0; i < 50000; i++) print \"a\", i, i * 7 %% 501 }'"
              " >t && heapscope run - <t");
    assert_contains(plain.out, " 50000 ");
    assert_string_equal(shell("gzip <t >t.gz && heapscope run - <t.gz").out, plain.out);
    assert_string_equal(
        shell("(head -c 9999 t | gzip; tail -c +10000 t | gzip; head -c 9 /dev/zero)"
              " | heapscope run -")
            .out,
        plain.out);
    assert_contains(shell("head -c 30000 t.gz | heapscope run -").err,
                    "gzip file that is cut short");
    assert_contains(shell("(cat t.gz; echo more) | heapscope run -").err, "damaged gzip file");
    assert_contains(shell("head -c 99999 /dev/zero | gzip | heapscope run -").err, "binary file");
    assert_contains(shell("head -c 9000000 /dev/zero | tr '\\0' x | gzip | heapscope run -").err,
                    "longer than 8 MiB");
}

TEST(a_line_has_a_limit)
{
    const char *const text = formatted("#\n%*s", INPUT_MAX_LINE + 1, "");
    assert_string_equal(lines_of(text, strlen(text)), "#|t:2: the line is longer than 8 MiB");
    assert_int_equal(strlen(lines_of(text, strlen(text) - 1)), INPUT_MAX_LINE + 3);
}

TEST(opening_names_the_cause)
{
    Error error;
    assert_null(input_open(scratch_path("absent"), &error));
    assert_contains(error.message, "absent: No such file");
    assert_null(input_open(scratch_path(""), &error));
    assert_contains(error.message, "is a directory");
    assert_null(input_open(scratch_bytes("zeros", "\0\0\0\0\0\0\0\0", 8), &error));
    assert_contains(error.message, "zeros is a binary file");
}

static bool is_json(const char *text)
{
    Error error;
    Input *const input = input_open_bytes("t", text, strlen(text), &error);
    const bool json = input_looks_like_json(input);
    input_close(input);
    return json;
}

TEST(json_is_told_from_traces_and_logs)
{
    assert_true(is_json("\xef\xbb\xbf\r\n {\"format\": 1}"));
    assert_true(is_json("[\n {"));
    assert_false(is_json("[pid 7] malloc(8) = 0x10"));
    assert_false(is_json("a 0 8"));
    assert_false(is_json(""));
}

TEST(reading_all_has_a_limit)
{
    for (size_t limit = 4; limit <= 5; limit++) {
        Error error;
        Text content = {0};
        Input *const input = input_open_bytes("t", " {\r\n}\r", 6, &error);
        assert_true(input_looks_like_json(input));
        assert_int_equal(input_read_all(input, limit, &content, NULL, &error), limit == 5);
        assert_string_equal(limit == 5 ? text_string(&content) : error.message,
                            limit == 5 ? " {\n}\n" : "t is larger than the limit of 4 B");
        text_free(&content);
        input_close(input);
    }
}

/* The writing end stays open, so a read that wants too much waits for ever. */
static Input *open_pipe(int *writer)
{
    int ends[2];
    Error error;
    assert_int_equal(pipe(ends), 0);
    Input *const input = input_open(formatted("/dev/fd/%d", ends[0]), &error);
    assert_non_null(input);
    close(ends[0]);
    *writer = ends[1];
    return input;
}

TEST(a_pipe_is_answered_line_by_line)
{
    static const char *const SENT[][2] = {{"s\n", "s"}, {"\xe9\r", "\u00e9"}, {"\n\n", ""}};
    int writer;
    Input *const input = open_pipe(&writer);
    Error error;
    char *line;
    for (size_t i = 0; i < COUNT_OF(SENT); i++) {
        assert_int_equal(write(writer, SENT[i][0], 2), 2);
        assert_int_equal(input_next_line(input, &line, &error), INPUT_LINE);
        assert_string_equal(line, SENT[i][1]);
        assert_int_equal(input_line_number(input), i + 1);
    }
    close(writer);
    assert_int_equal(input_next_line(input, &line, &error), INPUT_END);
    input_close(input);
}

static void interrupt(int number)
{
    (void)number;
}

static bool stop_at_fifth(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)doing, (void)done, (void)total;
    return ++*(int *)context < 5;
}

TEST(a_signal_lets_progress_stop_a_waiting_read)
{
    int writer, reports = 0;
    Input *const input = open_pipe(&writer);
    assert_int_equal(write(writer, "a 0 8\n", 6), 6);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{.tv_usec = 2000}, {.tv_usec = 2000}}, NULL);
    Trace trace = {0};
    Words warnings = {0};
    Error error;
    const bool read =
        trace_read(&trace, input, &warnings, &(Progress){stop_at_fifth, &reports}, &error);
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    assert_false(read);
    assert_contains(error.message, "stopped reading");
    assert_int_equal(reports, 5);
    assert_int_equal(trace.requests.count, 0);
    close(writer);
    input_close(input);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_line_end_ends_one_line),
        cmocka_unit_test(every_encoding_comes_out_as_utf8),
        cmocka_unit_test(a_character_or_line_end_may_straddle_two_reads),
        cmocka_unit_test(binary_data_is_refused),
        cmocka_unit_test(gzip_is_unpacked_from_files_and_pipes),
        cmocka_unit_test(a_line_has_a_limit),
        cmocka_unit_test(opening_names_the_cause),
        cmocka_unit_test(json_is_told_from_traces_and_logs),
        cmocka_unit_test(reading_all_has_a_limit),
        cmocka_unit_test(a_pipe_is_answered_line_by_line),
        cmocka_unit_test(a_signal_lets_progress_stop_a_waiting_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
