/* heapscope record on C source: snippets, names, heap bugs, and programs that end badly. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "../src/process/record_source.h"
#include "heapscope/base/array.h"
#include "heapscope/base/random.h"
#include "support/testing.h"

/* The C library's own requests below are glibc's. */
static Ran record(const char *source, const char *rest)
{
#ifndef __GLIBC__
    skip();
#endif
    scratch_file("s.c", source);
    const Ran ran = shell("mkdir -p temp && TMPDIR=$PWD/temp heapscope record s.c %s", rest);
    assert_string_equal(shell("ls -A temp").out, "");
    return ran;
}

/* Without the comments, and without the function of those in main. */
static const char *requests(void)
{
    return shell("sed '/^#/d; s/ in=main//; s/at=s.c//' s.trace").out;
}

static void expect_name(const char *source, unsigned line, size_t rank, size_t count,
                        const char *name)
{
    char *const code = code_of(source);
    assert_string_equal(code_assigned_name(code, line, rank, count).text, name);
    free(code);
}

TEST(a_block_is_named_after_what_it_is_assigned_to)
{
    static const char *const CASES[][2] = {
        {"Node *node = malloc(sizeof *node);", "node"},
        {"char **v=(char **) calloc(n, 8);", "v"},
        {"list -> items [ i ] = strdup(s);", "list->items[i]"},
        {"*out = malloc(8);", "*out"},
        {"if (x) *out = malloc(8);", "*out"},
        {"struct s { int a; } *p = malloc(8);", "p"},
        {"if ((p = malloc(8)) == NULL)", "p"},
        {"(*head)->next = malloc(8);", "next"},
        {"int (*grid)[4] = malloc(64);", "grid"},
        {"a = b = malloc(8);", "b"},
        {"/* x = malloc(1) */ p = malloc(8); puts(\"q = malloc(2)\");", "p"},
        {"while (getline(&line, &size, stdin) > 0)", "line"},
        {"Node *n = NEW(Node);", "n"},
        {"return malloc(8);", ""},
        {"x = wrap(malloc(8));", ""},
        {"if (NULL == malloc(8))", ""},
        {"if (c) a = malloc(1); else b = malloc(2);", ""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_name(CASES[i][0], 1, 0, 1, CASES[i][1]);
    expect_name("char *a = malloc(1), *b = malloc(2);", 1, 1, 2, "b");
    expect_name("int *far =\n    malloc(1);", 2, 0, 1, "far");
    expect_name("p = malloc(1);", 7, 0, 1, "");
}

TEST(main_is_found_only_where_it_is_defined)
{
    assert_true(snippet_has_main("struct s { int a; };\nint main(void) { return 0; }"));
    assert_true(snippet_has_main("main() {}"));
    assert_true(snippet_has_main("int main(c, v) int c; char **v; {}"));
    assert_false(snippet_has_main("// int main() {}\nputs(\"int main() {}\");"));
    assert_false(snippet_has_main("#define M \\\n int main() {}\nint domain(void) {}"));
}

static size_t count_of(const char *text, char character)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == character;
    return count;
}

/* @ stands for what must be neither lost nor doubled. A directive may be in both copies. */
TEST(wrapping_any_text_keeps_all_of_it_and_its_lines)
{
    static const char *const TOKENS[] = {
        "int ", "p",  "N", "malloc", "getline", "sizeof", "if", "(",  ")",  "{",
        "}",    "[",  "]", ";",      "=",       "*",      "&",  "->", ".",  ",",
        "\n",   "\\", "@", " ",      "\"",      "'",      "/*", "*/", "//", "#"};
    Random random = {14};
    Text empty = {0};
    snippet_add_wrapped(&empty, "", "s.c");
    for (int round = 0; round < 20000; round++) {
        const size_t choices = COUNT_OF(TOKENS) - (round % 2 ? 0 : 6); /* then all is code */
        Text source = {0}, program = {0};
        for (uint64_t i = random_below(&random, 30); i > 0; i--)
            text_add(&source, TOKENS[random_below(&random, choices)]);
        const char *const text = text_string(&source);
        snippet_add_wrapped(&program, text, "s.c");
        assert_int_equal(count_of(text_string(&program), '\n'),
                         count_of(text_string(&empty), '\n') + 2 * count_of(text, '\n'));
        if (choices < COUNT_OF(TOKENS))
            assert_int_equal(count_of(text_string(&program), '@'), count_of(text, '@'));
        char *const code = code_of(text);
        assert_lacks(code_assigned_name(code, 1, 0, 1).text, " ");
        free(code);
        text_free(&source);
        text_free(&program);
    }
    text_free(&empty);
}

TEST(a_slide_becomes_a_program_with_true_lines)
{
    scratch_file("sizes.h", "#define COUNT 2\n");
    const Ran ran =
        record("\xef\xbb\xbf#include \"sizes.h\"\r\n"
               "typedef struct Node { struct Node *next; } Node;\n"
               "Node *head = NULL; int N = 2; int unshared[N];\n"
               "char *text = strdup(\"};\"); /* { */\n"
               "void push(void) {\n"
               "    Node *node = malloc(sizeof *node);\n"
               "    node->next = head, head = node;\n"
               "}\n"
               "for (int i = 0; i < COUNT; i++) { push(); }\n"
               "int n = argc, rows[n];\n"
               "#include <math.h>\n"
               "static void *make(int size) { return calloc(size, 1); }\n"
               "if (n == 3) { text = realloc(text, sqrt(atoi(argv[1]))); } else n = 0;\n"
               "do { make(strlen(argv[2])); } while (0);\n"
               "return 4; // no line end",
               "-o s.trace -- 81 -x.c");
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 4);
    assert_string_equal(requests(), "a text 3 :4\na node 8 :6 in=push\na node#2 8 :6 in=push\n"
                                    "r text 9 :13\nc make 4 1 :12 in=make\n");
}

static const char BUGS[] = "int *v = malloc(8);\n"
                           "for (int i = 0; i < 4; i++) v[i] = 'a' + i;\n"
                           "char *s = malloc(2);\n"
                           "s[-1] = '<';\n"
                           "strcpy(s, \"ab\");\n"
                           "sprintf(s, \"%d\", 123);\n"
                           "memcpy(s + 1, \"xy\", 2);\n"
                           "sscanf(\"7 long\", \"%d %s\", v, s);\n"
                           "free(s);\n"
                           "s[0] = '!';\n"
                           "v[0] = s[1];\n"
                           "free(s);\n"
                           "int *w = realloc(v, 16);\n"
                           "v[1] = 0;\n"
                           "free(w + 1);\n"
                           "struct { char text[20]; } *p = malloc(8), whole = {\"struct\"};\n"
                           "*p = whole;\n";

static void expect_bugs(const char *compiler)
{
    if (shell("command -v %s", compiler).status != 0)
        skip();
    setenv("CC", compiler, 1);
    const Ran ran = record(BUGS, "--cflags '-w -fsanitize=address,undefined' -o s.trace");
    unsetenv("CC");
    assert_int_equal(ran.status, 0);
    assert_contains(requests(), "a v 8 :1\nwrite v 8 \"c\\x00\\x00\\x00d\\x00\\x00\\x00\" :2\n"
                                "a s 2 :3\nwrite s -1 \"<\" :4\nwrite s 0 \"ab\\x00\" :5\n"
                                "write s 0 \"123\\x00\" :6\nwrite s 1 \"xy\" :7\n"
                                "write s 0 \"long\\x00\" :8\nf s :9\nwrite s 0 \"!\" :10\n"
                                "free! s :12\nr v 16 w :13\n"
                                "write v 4 \"\\x00\\x00\\x00\\x00\" :14\na p 8 :16\n"
                                "write p 0 \"struct\\x00");
    assert_contains(ran.err, "s.c:2: overflow: writes 8 bytes at offset 8 of v, which has 8 bytes");
    assert_contains(ran.err, "s.c:11: use after free: reads 1 byte at offset 1 of s, which was "
                             "freed on line 9\n");
    assert_contains(ran.err, "s.c:12: double free of s, which was freed on line 9 (request 11)");
}

TEST(bugs_become_requests_with_gcc)
{
    expect_bugs("gcc");
}

TEST(bugs_become_requests_with_clang)
{
    expect_bugs("clang");
}

TEST(an_overflow_plays_out_on_real_tags)
{
    const char *const source = "char *a = malloc(16), *b = malloc(16);\n"
                               "strcpy(a, \"a string of more than 24 bytes\");\n";
    assert_contains(record(source, "-c 'goto end; check'").out, "the header of b");
    assert_lacks(record(source, "-c 'goto end; show leaks'").out, "not in the list");
    assert_lacks(record(source, "--min-block 64 -c 'goto end; check'").out, "the header of b");
}

TEST(what_cannot_be_a_request_is_still_told)
{
    const Ran ran = record("char *p = malloc(8), local;\n"
                           "free(p + 3);\n"
                           "free(&local);\n"
                           "#include <time.h>\n"
                           "strftime(p, 99, \"ten bytes!\", &(struct tm){0});\n"
                           "free(p);\n",
                           "--cflags -w -o s.trace");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.err, "s.c:2: free of a pointer that malloc never returned, 3 bytes into p");
    assert_contains(ran.err, "s.c:3: free of a pointer that malloc never returned; it");
    assert_contains(requests(), "\nwrite p 8 \"s!\"\nf p :6\n");
}

TEST(printing_a_bad_string_is_told)
{
    const Ran ran = record(
        "char *s = strdup(\"abc\"), *t = malloc(2);\n"
        "memcpy(t, s, 2);\n"
        "printf(\"%.2s %-3.*s %s%%\\n\", t, 1, t, s);\n"
        "puts(t);\n"
        "free(s);\n"
        "printf(\"%*d %zu %.1f %.0Lf %c %s\\n\", 2, 1, SIZE_MAX % 10, 0.5, 2.L, toupper('x'), s);\n"
        "fprintf(stdout, \"%2$d%1$d%3$s\", CHAR_BIT, 7, \"\");\n"
        "fputs(s + 1, stdout);\n",
        "-o s.trace");
    assert_string_equal(ran.out, "ab a   abc%\nab\n 1 5 0.5 2 X abc\n78bc");
    assert_string_equal(
        ran.err,
        "heapscope: s.c:4: read past the end: reads 3 bytes at offset 0 of t, which has 2 bytes\n"
        "heapscope: s.c:6: use after free: reads 4 bytes at offset 0 of s, which was freed on line "
        "5\n"
        "heapscope: s.c:8: use after free: reads 3 bytes at offset 1 of s, which was freed on line "
        "5\n");
}

TEST(leaks_are_grouped_by_line_without_the_librarys_own)
{
    const Ran ran = record("char *line = NULL; size_t size;\n"
                           "getline(&line, &size, stdin);\n"
                           "for (int i = 0; i < 4; i++) { char *copy = strdup(line); }\n"
                           "printf(\"got %s\", line);\n",
                           "<<'END'\nquit\nEND");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.out, "got quit\n");
    assert_contains(ran.out, "leak 144 B in 5 blocks:\n"
                             "  s.c:2 in main: 120 B in 1 block (line)\n"
                             "  s.c:3 in main: 24 B in 4 blocks (copy, copy#2, copy#3, ...)\n"
                             "The C library keeps 8192 B in 2 blocks for itself");
    assert_contains(record("puts(\"x\");", "").out, "No block of the program's is live");
}

static void expect_ending(const char *statements, int signal_number, const char *told)
{
    const Ran ran =
        record(formatted("int *p = malloc(8);\n%s", statements), "--timeout 1 -o s.trace");
    assert_contains(ran.err, told);
    assert_int_equal(ran.status, 128 + signal_number);
    assert_contains(file_content(scratch_path("s.trace")), told);
    assert_contains(requests(), "a p 8 :1\n");
}

TEST(a_bad_end_is_told_with_its_line)
{
    expect_ending("p = NULL;\n*p = 1;", SIGSEGV, "s.c:3: the program crashed: it followed a NULL");
    expect_ending("strcpy(\"literal\", \"x\");", SIGSEGV, "s.c:2: the program crashed: it may not");
    expect_ending("int f(void) { return f() + 1; }\nf();", SIGSEGV,
                  "s.c:2: the program crashed: its stack");
    expect_ending("assert(!p);", SIGABRT, "s.c:2: the program aborted");
    expect_ending("while (p) ++*p;", SIGXCPU, "s.c:2: the program was stopped after 1 second");
    expect_ending("memset(p, 0, 1 << 30);", SIGSEGV,
                  "s.c:2: the program was stopped before a write");
    expect_ending(
        "#include <signal.h>\n#include <unistd.h>\nkill(getppid(), SIGINT), raise(SIGINT);", SIGINT,
        "s.c:4: the program was stopped by Ctrl-C");
}

TEST(threads_and_children_do_no_harm)
{
    const Ran ran = record("#include <pthread.h>\n#include <sys/wait.h>\n#include <unistd.h>\n"
                           "_Atomic int count;\n"
                           "void *work(void *none) {\n"
                           "    for (int i = 0; i < 5000; i++, count++) free(malloc(77));\n"
                           "    return none;\n"
                           "}\n"
                           "pthread_t other; pthread_create(&other, NULL, work, NULL);\n"
                           "if (fork() == 0) { work(NULL); _exit(0); }\n"
                           "work(NULL); wait(NULL); pthread_join(other, NULL);\n"
                           "return count != 10000 || system(\"true\");\n",
                           "-o s.trace");
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 0);
    assert_string_equal(shell("grep -c ' 77 at=s.c:6' s.trace").out, "10000\n");
}

TEST(several_files_make_one_program)
{
    scratch_file("other.c", "#include <stdlib.h>\nvoid *get(void) { return malloc(SIZE); }\n");
    assert_int_equal(
        record("void *get(void);\nget();", "other.c --cflags -DSIZE=5 -o s.trace").status, 0);
    assert_string_equal(requests(), "a get 5 at=other.c:2 in=get\n");
}

TEST(what_cannot_be_built_is_refused_and_nothing_is_lost)
{
    scratch_file("s.trace", "old\n");
    Ran ran = record("int *p = malloc(8);\np = nowhere;\n", "-o s.trace");
    assert_int_equal(ran.status, 1);
    assert_contains(ran.err, "s.c:2:5: error");
    assert_string_equal(file_content(scratch_path("s.trace")), "old\n");
    assert_contains(record("int f(void) { return 1; }", "").err,
                    "s.c has no main, and no statements");
    assert_contains(record("malloc(1);", "-o s.c").err, "would replace the source file");
    assert_contains(shell("CC=absent-cc heapscope record s.c").err, "absent-cc");
    assert_contains(shell("heapscope record absent.c").err, "cannot read absent.c: No such file");
}

TEST(only_record_runs_a_program)
{
    assert_int_equal(record("fclose(fopen(\"ran\", \"w\"));\n", "-o s.trace && rm ran").status, 0);
    assert_contains(shell("heapscope -c 'goto end' s.c").err, "heapscope record s.c");
    assert_int_equal(shell("heapscope -c 'goto end; show' s.trace").status, 0);
    assert_int_equal(shell("test -e ran").status, 1);
}

TEST(the_example_has_the_bugs_that_it_says)
{
    const Ran ran = shell("cd \"$ROOT\" && heapscope record examples/list.c");
    assert_contains(ran.err, "overflow: writes 5 bytes at offset 0 of word, which has 4 bytes");
    assert_contains(ran.out, "in copy: 16 B in 3 blocks (word, word#2, word#3)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_is_named_after_what_it_is_assigned_to),
        cmocka_unit_test(main_is_found_only_where_it_is_defined),
        cmocka_unit_test(wrapping_any_text_keeps_all_of_it_and_its_lines),
        cmocka_unit_test(a_slide_becomes_a_program_with_true_lines),
        cmocka_unit_test(bugs_become_requests_with_gcc),
        cmocka_unit_test(bugs_become_requests_with_clang),
        cmocka_unit_test(an_overflow_plays_out_on_real_tags),
        cmocka_unit_test(what_cannot_be_a_request_is_still_told),
        cmocka_unit_test(printing_a_bad_string_is_told),
        cmocka_unit_test(leaks_are_grouped_by_line_without_the_librarys_own),
        cmocka_unit_test(a_bad_end_is_told_with_its_line),
        cmocka_unit_test(threads_and_children_do_no_harm),
        cmocka_unit_test(several_files_make_one_program),
        cmocka_unit_test(what_cannot_be_built_is_refused_and_nothing_is_lost),
        cmocka_unit_test(only_record_runs_a_program),
        cmocka_unit_test(the_example_has_the_bugs_that_it_says),
    };
    setenv("CCACHE_DISABLE", "1", 1); /* a cached object may name the folder of an earlier run */
    return cmocka_run_group_tests(tests, NULL, NULL);
}
