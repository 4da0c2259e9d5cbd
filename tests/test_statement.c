/* Statements of C, and the requests that they make. */
#include <string.h>

#include "heapscope/trace/statement.h"
#include "heapscope/trace/writer.h"
#include "support/testing.h"

/* The requests as trace lines divided by "|", or the error. */
static const char *requests_of(const char *program)
{
    Trace trace = {0};
    Text text = {0};
    Error error;
    bool is_read = true;
    for (const char *line = program; is_read && *line; line += *line == '\n') {
        const int length = (int)strcspn(line, "\n");
        is_read = statement_append_line(&trace, formatted("%.*s", length, line), &error);
        line += length;
    }
    for (size_t i = 0; i < trace.requests.count; i++)
        if (trace.requests.items[i].kind != REQUEST_DECLARE) {
            text_add(&text, text.length ? "|" : "");
            trace_add_bare_line(&text, &trace, trace.requests.items[i]);
        }
    const char *result = formatted("%s", is_read ? text_string(&text) : error.message);
    text_free(&text);
    trace_free(&trace);
    return result;
}

TEST(lines_from_slides_make_the_requests_that_c_would)
{
    static const char *const cases[][2] = {
        {"int *v = malloc(10 * sizeof(*v));", "a v 40"},
        {"double *d = (double *) calloc(3, sizeof *d); // three", "c d 3 8"},
        {"int (*m)[4] = malloc(3 * sizeof *m); m[1][2] = -2;",
         "a m 48|write m 24 \"\\xfe\\xff\\xff\\xff\""},
        {"#define N 2+3 // careless\nchar *p = malloc(N * 2);", "a p 8"},
        {"#define N 4\n#undef N\nint N = 5; p = malloc(N)", "a p 5"},
        {"int n = 10; n *= 2; n++; p = malloc(n); p = realloc(p, n * 1.5)", "a p 21|r p 31"},
        {"char c = 300; p = malloc(c)", "a p 44"},
        {"typedef unsigned short half; half *h = mm_malloc(sizeof(half)); mm_free(h);",
         "a h 2|f h"},
        {"long *p, *q; p = Malloc(64); q = p + 2; q++; q -= 1; p = q = NULL;",
         "a p 64|assign q p 16|assign q q 8|assign q q -8|assign q NULL|assign p NULL"},
        {"p = (short *)malloc(8); q = &p[3]; *q = 'A'", "a p 8|assign q p 6|write q 0 \"A\\x00\""},
        {"p = malloc(8); q = p + 3; *((char *)p - 1) = 1",
         "a p 8|assign q p 3|write p -1 \"\\x01\""},
        {"float *f = malloc(4); *f = 1;", "a f 4|write f 0 \"\\x00\\x00\\x80?\""},
        {"char *s = \"hello\"; char *t = malloc(strlen(s)); strcpy(t, s + 1);",
         "a t 5|write t 0 \"ello\\x00\""},
        {"char s[] = \"a;b\"; int a[10]; p = malloc(sizeof s + sizeof a / sizeof a[0])", "a p 14"},
        {"s = strdup(\"hi\"); s[1] = ';' /* ; */; # done",
         "a s 3|write s 0 \"hi\\x00\"|write s 1 \";\""},
        {"int *p = malloc(8); memset(p + 1, 0x141, 2);", "a p 8|write p 4 \"AA\""},
        {"int *r = malloc(8), **m = malloc(16); m[1] = r + 1;", "a r 8|a m 16|write m 8 &r 4"},
        {"struct node *n = malloc(16); Node *k = n; free((void *)k); free!(n)",
         "a n 16|assign k n|f k|free! n"},
        {"malloc(1); long = malloc(2); free(long); free(NULL)", "a a 1|a long 2|f long|f -1"},
        {"#define PUT(p, v) ((*(short *)(p) = (v)))\np = malloc(8); PUT(p - 8, 32 | 1);",
         "a p 8|write p -8 \"!\\x00\""},
        {"(p = malloc(8)); ((char *)p)[1] = 'x'; (free(p))", "a p 8|write p 1 \"x\"|f p"},
        {"int *p = malloc(4); char *p = malloc(4); p++", "a p 4|a p 4|assign p p 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(statement_is_c(cases[i][0]));
        assert_string_equal(requests_of(cases[i][0]), cases[i][1]);
    }
}

TEST(the_rest_is_refused_by_name)
{
    static const char *const cases[][2] = {
        {"for (int i = 0; i < 3; i++) p[i] = i;", "loops are not understood here. For a whole"},
        {"while (p) free(p);", "loops"},
        {"do p++; while (1);", "loops"},
        {"if (p == NULL) return 1;", "branches"},
        {"return p;", "functions"},
        {"int main(void) {", "functions"},
        {"struct node { int v; };", "structs"},
        {"typedef struct { int v; } Node;", "structs"},
        {"enum color c;", "enums"},
        {"Node *n = malloc(sizeof *n);", "structs"},
        {"p->next = NULL;", "structs"},
        {"printf(\"%d\", *p);", "a call of printf"},
        {"int x = *p;", "not read from it"},
        {"*p += 1;", "not read from it"},
        {"*p++ = 1;", "assignments inside an expression"},
        {"q = malloc(8); *q = 1;", "the type that q points to is not known"},
        {"int **m = malloc(8); m[0] = malloc(8);", "needs a name first"},
        {"int x = 1; p = &x;", "variables have no address"},
        {"int a[4]; free(a);", "a is not in the heap"},
        {"int a[2] = {1, 2};", "only an array of char"},
        {"int a[] = {1, 2};", "braces"},
        {"extern int n;", "'extern': such keywords"},
        {"char s[] = \"hi\"; s[0] = 'H';", "s is not in the heap"},
        {"(*p);", "no effect"},
        {"(*p = 1;", "expected ')'"},
        {"(*p = 1) + 2;", "assignments inside an expression"},
        {"char s[2] = \"hi\";", "with its NUL"},
        {"char *s = malloc(6); s = \"hello\";", "use strcpy"},
        {"char *s = \"hi\"; s[0] = 'H';", "string literal is not in the heap"},
        {"strcpy(p, p);", "must be a string literal"},
        {"int n; malloc(n);", "has not been given a value"},
        {"n = 10;", "as in int n = "},
        {"const int n = 1; n++;", "const"},
        {"const int *c = p; *c = 1;", "const"},
        {"int n = malloc(4);", "cannot hold a pointer"},
        {"p = 5;", "int cannot be assigned to int *"},
        {"*p = p;", "int * cannot be assigned to int"},
        {"q = malloc(8) + 1;", "to a pointer first"},
        {"malloc(-1);", "cannot be negative"},
        {"malloc(1.5);", "whole number"},
        {"malloc((long)p);", "differs from one design"},
        {"memset(p, 0, 2M);", "at most"},
        {"memset(p, 0);", "usage: memset"},
        {"free(p + 1);", "without an offset"},
        {"*(int *)NULL = 1;", "through NULL"},
        {"#define N 10;", "the ; would be part of N"},
        {"#ifdef N", "only #define"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(statement_is_c(cases[i][0]));
        assert_contains(requests_of(formatted("int *p = malloc(8);\n%s", cases[i][0])),
                        cases[i][1]);
    }
}

TEST(trace_lines_and_comments_are_not_c)
{
    static const char *const lines[] = {"a 0 24",
                                        "f p",
                                        "f p;",
                                        "f *out",
                                        "free! p",
                                        "a *out 8",
                                        "# define x",
                                        "#include <stdlib.h>",
                                        "20000",
                                        "write p 0 \"x = 1\"",
                                        ""};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_false(statement_is_c(lines[i]));
}

static uint64_t n_at(Trace *trace, size_t position)
{
    const Identifier *n = identifiers_find(statement_identifiers(trace, position), "n");
    return n ? n->value.bits : 0;
}

TEST(declarations_follow_the_position_and_every_change_to_the_trace)
{
    Trace trace = {0};
    Error error;
    assert_true(statement_append_line(&trace, "int n = 1; n += 10; n *= 2", &error));
    static const uint64_t by_position[] = {0, 1, 11, 22};
    static const size_t positions[] = {3, 1, 2, 0, 3};
    for (size_t i = 0; i < COUNT_OF(positions); i++)
        assert_int_equal(n_at(&trace, positions[i]), by_position[positions[i]]);
    trace_remove(&trace, 1);
    assert_int_equal(n_at(&trace, 2), 2);
    assert_false(statement_append_line(&trace, "int n = 7, m = 1 / 0", &error));
    assert_int_equal(n_at(&trace, 2), 2);
    trace_free(&trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_from_slides_make_the_requests_that_c_would),
        cmocka_unit_test(the_rest_is_refused_by_name),
        cmocka_unit_test(trace_lines_and_comments_are_not_c),
        cmocka_unit_test(declarations_follow_the_position_and_every_change_to_the_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
