/* heapscope's own format and the courses' dialects: names, reading and writing. */
#include "heapscope/base/random.h"
#include "support/reading.h"

static const char CLEAN[] = "a 0 24; r 0 255; f 0; ";

static NameId intern(Names *names, const char *word)
{
    NameId name;
    Error error;
    assert_true(names_intern(names, word, &name, &error));
    return name;
}

TEST(numbers_are_canonical_and_words_keep_their_case)
{
    Names names = {0};
    NameId found;
    assert_int_equal(intern(&names, "7"), 0);
    assert_int_equal(intern(&names, "007"), 0);
    assert_int_equal(intern(&names, "0X7"), 0);
    assert_int_equal(intern(&names, "p"), 1);
    assert_int_equal(intern(&names, "P"), 2);
    assert_int_equal(intern(&names, "0xffffffffffffffff"), 3);
    assert_int_equal(intern(&names, "18446744073709551615"), 3);
    assert_int_equal(intern(&names, "NULL"), NULL_NAME);
    assert_string_equal(names_label(&names, 3).text, "18446744073709551615");
    assert_false(names_find(&names, "q", &found));
    assert_false(names_find(&names, "7K", &found));
    assert_int_equal(names_count(&names), 4);
    names_free(&names);
}

TEST(a_large_id_costs_no_more_than_a_small_one)
{
    Names names = {0};
    intern(&names, "4000000000");
    assert_true(names.by_number.capacity + names.slot_count < 100);
    names_free(&names);
}

TEST(an_id_keeps_its_name_when_the_ids_around_it_fill_in)
{
    enum { COUNT = 30011, STRIDE = 7919 };
    Names names = {0};
    for (int pass = 0; pass < 2; pass++)
        for (NameId i = 0; i < COUNT; i++)
            assert_int_equal(
                intern(&names, label_format("%s%u", i % 5 ? "" : "p", i * STRIDE % COUNT).text), i);
    names_free(&names);
}

TEST(every_way_of_saving_gives_the_same_requests)
{
    static const char *const SAVED[] = {
        "a 0 24\nr 0 255\nf 0",
        "A 0 24\nR 0 0XFF\nF 0\n",
        "\n\n  a\t0\t0x18 \n\t\nr  00  255 # grows\nf 0// gone\n\n\x1a",
        "a\u00a00\u00a024\nr 0 255\nf 0\n",
        "3\na 0 24\nr 0 255\nf 0\n",
        "1 3\na 0 24\nr 0 255\nf 0\n",
        "1\n3\n1\na 0 24\nr 0 255\nf 0\n",
        "20000 1\n# ids\n3 1 # weight\na 0 24\nr 0 255\nf 0\n",
        "My trace\n20000\n1\n3\n1\na 0 24\nr 0 255\nf 0\n",
        "A short trace of ls\n\na 0 24\nr 0 255\nf 0\n",
        "Lab 5\na 0 24\nr 0 255\nf 0\n",
        "15-213 malloc lab trace\na 0 24\nr 0 255\nf 0\n",
    };
    for (size_t i = 0; i < COUNT_OF(SAVED); i++)
        assert_reads(SAVED[i], CLEAN, "");
}

TEST(what_the_courses_mean_by_null_is_silent)
{
    assert_reads("f -1\nf 9\nf 9\nr 8 16\nw 8 4\nr 8 0\nf 8\n",
                 "f -1; f 9; f 9; r 8 16; w 8 4; r 8 0; f 8; ", "");
}

TEST(each_oddity_gets_one_warning)
{
    assert_reads("0\n2\n1\n0\na 0 8\nf 0\n", "a 0 8; f 0; ",
                 "t:3: the header says 1 request, but the file has 2; every request is run\n");
    assert_reads("a 0 8\na 1 8\na 1 9\nA 0 7\n", "a 0 8; a 1 8; a 1 9; a 0 7; ",
                 "t:3: id 1 is allocated while still live, so its old block leaks "
                 "(2 times in all)\n");
    assert_reads("a p 8\nf p\n\nf p\nfree! p\n", "a p 8; f p; f p; free! p; ",
                 "t:4: double free of id p, ignored\n");
    assert_reads("4\na 0 8\na 1 16\na 2 \nr 0\n", "a 0 8; a 1 16; a 2 16; r 0 16; ",
                 "t:4: the size is missing, so the last size, 16, repeats (2 times in all)\n");
}

TEST(an_error_names_the_line_its_text_and_what_was_expected)
{
    assert_refused("a 0 8\na 1\n", "t:2: 'a 1': the size is missing: expected a ID SIZE");
    assert_refused("1\na 0\n", "t:2: 'a 0': the size is missing");
    assert_refused("a 0 8\na 1 8\na 2 -5\n", "t:3: 'a 2 -5': the size cannot be negative");
    assert_refused("a 0 8\na 1 18446744073709551616\n", "does not fit in 64 bits");
    assert_refused("a 0 8\nf 18446744073709551616\n", "does not fit in 64 bits");
    assert_refused("c 0 4294967296 4294967296\n", "does not fit in 64 bits");
    assert_refused("a 0 8\nx 0\n", "t:2: 'x 0': expected a request");
    assert_refused("a 0 8\nf 0 x\n", "expected nothing after f ID, not 'x'");
    assert_refused("a -1 8\n", "not the null pointer");
    assert_refused("a 2p 8\n", "for the name, not '2p'");
    assert_refused(formatted("a p%0100d 8\n", 0), "for the name");
    assert_refused(formatted("a p%040d 8\n", 0), "longer than 40 characters");
    assert_refused("1\n2\n3\n4\n5\na 0 8\n", "t:5: '5'");
    assert_refused("write p 0 1048577\n", "a write is at most 1,048,576 bytes");
    assert_refused("write p 0 \"open\\\"\n", "to close the text");
    assert_refused("write p 0 \"\\q\"\n", "not '\\q'");
    assert_refused("write p 0 \"\\777\"\n", "not '\\777'");
}

TEST(a_mistyped_first_request_is_no_title)
{
    static const char *const SLIPS[] = {"a 0 2x4",
                                        "a 0",
                                        "a p",
                                        "x 0 24",
                                        "aa 0 24",
                                        "a0 24",
                                        "a 0 twelve",
                                        "a,0,24",
                                        "20000x",
                                        "f",
                                        "s p 24",
                                        "g p",
                                        "free 0",
                                        "aloc 0 24",
                                        "p = malloc(24",
                                        "0 a 24",
                                        "p = maloc(8)",
                                        "p = malloc 8",
                                        "char *s = strdup(t)"};
    for (size_t i = 0; i < COUNT_OF(SLIPS); i++)
        assert_refused(formatted("%s\na 1 8\n", SLIPS[i]), formatted("t:1: '%s': ", SLIPS[i]));
}

TEST(prose_is_no_trace_but_an_empty_file_is)
{
    assert_refused("Dear reader,\n", "t:1: 'Dear reader,': expected a request");
    assert_refused("Dear reader,\nthis is a letter.\na 0 8\n", "t:2: 'this is a letter.'");
    assert_reads("", "", "");
    assert_reads("# nothing yet\n\n", "", "");
}

TEST(the_first_comment_is_the_description)
{
    assert_string_equal(read_text("\n## One\tidea\n#\n#  \033[2J \n\n# no\na 0 8\n").description,
                        "One idea\n\n \\x1b[2J");
    assert_string_equal(read_text("My trace\na 0 8\n# no\n").description, "My trace");
}

static void insert_line(Trace *trace, size_t position, const char *line)
{
    Request request;
    Detail detail;
    Error error;
    assert_true(trace_parse_line(&trace->names, line, &request, &detail, &error));
    assert_true(trace_insert(trace, position, request, request.detail ? &detail : NULL, &error));
}

TEST(requests_keep_their_details_when_others_come_and_go)
{
    Trace trace = {0};
    insert_line(&trace, 0, "write p -8 \"a # \\e\\0\\101\\x4142\"");
    insert_line(&trace, 0, "c p 3 8");
    insert_line(&trace, 1, "r p 64 q");
    trace_remove(&trace, 0);
    assert_string_equal(requests_of(&trace), "r p 64 q; write p -8 \"a # \\x1b\\x00AA42\"; ");
    trace_remove(&trace, 1);
    assert_string_equal(requests_of(&trace), "r p 64 q; ");
    trace_free(&trace);
}

TEST(requests_print_as_calls)
{
    static const char *const PAIRS[][2] = {
        {"a 17 24", "17 = malloc(24)"},
        {"c p 3 8", "p = calloc(3, 8)"},
        {"r p 1K", "p = realloc(p, 1024)"},
        {"r NULL 8 q", "q = realloc(NULL, 8)"},
        {"f -1", "free(NULL)"},
        {"WRITE p 0 8", "write p 0 8"},
    };
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++) {
        Trace trace = {0};
        Text call = {0};
        insert_line(&trace, 0, PAIRS[i][0]);
        trace_add_call(&call, &trace, trace.requests.items[0]);
        assert_string_equal(text_string(&call), PAIRS[i][1]);
        text_free(&call);
        trace_free(&trace);
    }
}

static void append_random(Trace *trace, Random *random)
{
    static const char *const NAMES[] = {"0", "1", "4000000000", "a", "f", "write", "null", "_"};
    const NameId name = intern(&trace->names, NAMES[random_below(random, COUNT_OF(NAMES))]);
    const unsigned kind = (unsigned)random_below(random, REQUEST_FORCE_FREE + 1);
    Request request = {.name = name, .kind = kind & 0xFU};
    Detail detail = {0};
    if (kind == REQUEST_CALLOC) {
        detail = (Detail){.count = random_below(random, 99), .each = random_below(random, 99)};
        request.size = detail.count * detail.each;
    } else if (kind == REQUEST_WRITE) {
        request.size = random_below(random, 20);
        detail.offset = (int64_t)random_below(random, 99) - 50;
        detail.bytes = random_below(random, 2) ? malloc(request.size + 1) : NULL;
        for (size_t i = 0; detail.bytes && i < request.size; i++)
            detail.bytes[i] = (char)random_next(random);
    } else if (kind != REQUEST_FREE && kind != REQUEST_FORCE_FREE) {
        request.size = random_next(random) >> random_below(random, 64);
    }
    if (kind == REQUEST_REALLOC)
        detail.source = random_below(random, 3) ? name : NULL_NAME;
    const bool detailed =
        kind == REQUEST_CALLOC || kind == REQUEST_WRITE || detail.source == NULL_NAME;
    Error error;
    assert_true(trace_append(trace, request, detailed ? &detail : NULL, &error));
}

static void assert_same_request(const Trace *a, const Trace *b, size_t position)
{
    const Request left = a->requests.items[position], right = b->requests.items[position];
    const Detail mine = trace_detail(a, left), yours = trace_detail(b, right);
    assert_true(left.kind == right.kind && left.name == right.name && left.size == right.size);
    assert_true(mine.source == yours.source && mine.count == yours.count &&
                mine.each == yours.each && mine.offset == yours.offset);
    assert_true(!mine.bytes == !yours.bytes);
    if (mine.bytes)
        assert_memory_equal(mine.bytes, yours.bytes, left.size);
}

/* Long enough to span several of the input's chunks. */
TEST(what_is_written_reads_back_the_same)
{
    Trace written = {0}, read = {0};
    Random random = {1};
    Words warnings = {0};
    Error error;
    text_add(&written.description, "caf\u00e9\n\na 0 24");
    for (int i = 0; i < 20000; i++)
        append_random(&written, &random);
    FILE *const file = fopen(scratch_path("written"), "w");
    trace_write(&written, file);
    assert_int_equal(fclose(file), 0);

    Input *const input = input_open(scratch_path("written"), &error);
    assert_true(trace_read(&read, input, &warnings, NULL, &error));
    assert_string_equal(text_string(&read.description), text_string(&written.description));
    assert_int_equal(read.requests.count, written.requests.count);
    for (size_t i = 0; i < written.requests.count; i++)
        assert_same_request(&written, &read, i);
    input_close(input);
    words_free(&warnings);
    trace_free(&written);
    trace_free(&read);
}

TEST(line_numbers_hold_across_a_long_run_of_plain_lines)
{
    Text text = {0};
    for (int i = 0; i < 30000; i++)
        text_addf(&text, "a %d 8\r\n", i);
    text_add(&text, "oops\r\n");
    assert_refused(text_string(&text), "t:30001: 'oops'");
    text_free(&text);
}

TEST(a_full_trace_takes_no_more)
{
    Trace trace = {.requests = {.count = TRACE_MAX_REQUESTS}};
    Error error;
    assert_false(trace_append(&trace, (Request){0}, NULL, &error));
    assert_string_equal(error.message, "a trace holds at most 200,000,000 requests");
}

TEST(an_endless_trace_is_refused_when_memory_runs_out)
{
    /* macOS does not enforce this limit, and a sanitized program cannot start under it. */
    if (shell("test $(uname) = Linux && ulimit -v 100000 && heapscope --version").status != 0)
        skip();
    const Ran ran = shell("ulimit -v 100000; yes 'a 1 8' | heapscope run -");
    assert_int_equal(ran.status, 1);
    assert_contains(ran.err, "'a 1 8': out of memory after");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_canonical_and_words_keep_their_case),
        cmocka_unit_test(a_large_id_costs_no_more_than_a_small_one),
        cmocka_unit_test(an_id_keeps_its_name_when_the_ids_around_it_fill_in),
        cmocka_unit_test(every_way_of_saving_gives_the_same_requests),
        cmocka_unit_test(what_the_courses_mean_by_null_is_silent),
        cmocka_unit_test(each_oddity_gets_one_warning),
        cmocka_unit_test(an_error_names_the_line_its_text_and_what_was_expected),
        cmocka_unit_test(a_mistyped_first_request_is_no_title),
        cmocka_unit_test(prose_is_no_trace_but_an_empty_file_is),
        cmocka_unit_test(the_first_comment_is_the_description),
        cmocka_unit_test(requests_keep_their_details_when_others_come_and_go),
        cmocka_unit_test(requests_print_as_calls),
        cmocka_unit_test(what_is_written_reads_back_the_same),
        cmocka_unit_test(line_numbers_hold_across_a_long_run_of_plain_lines),
        cmocka_unit_test(a_full_trace_takes_no_more),
        cmocka_unit_test(an_endless_trace_is_refused_when_memory_runs_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
