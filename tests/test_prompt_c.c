/* C and gdb's commands at the prompt. test_statement.c has the language itself. */
#include "support/prompting.h"
#include "support/testing.h"

TEST(a_pointer_keeps_its_type)
{
    new_session("");
    say("int *v = malloc(10 * sizeof(*v)); long *w = malloc(8); /* two */");
    assert_string_equal(say("/* a */; //b"), "");
    assert_contains(say("/* ; */ show blocks"), "0x0020");
    assert_contains(refuse("/* open"), "close the comment");
    assert_contains(say("inspect v"), "+ 40 payload");
    assert_contains(refuse("free(v + 8)"), "0x0040 is not a pointer that malloc returned");
    assert_contains(say("p (char *)w - (char *)v"), "(long) 64");
    assert_contains(say("inspect v+16"), "w: used");
    assert_contains(say("char *c = (char *)w + 3; free(c - 3)"), "free");
    assert_contains(say("info"), "w = (long *) 0x0060 dangling");
    assert_contains(say("z = calloc 2 4 // in words, too"), "calloc(2, 4)");
    assert_contains(say("free z /* and so */"), "free(z) frees");
}

TEST(an_alias_shares_the_fate_of_its_block)
{
    new_session("");
    say("int *p = malloc(16), *q = p, *r = p + 1");
    assert_contains(refuse("free(r)"), "not a pointer that malloc returned");
    assert_contains(refuse("r = realloc(r, 64)"), "not a pointer that malloc returned");
    say("free(q)");
    assert_contains(refuse("free(p)"), "double free");
    assert_contains(say("p *r"), "r is dangling");
    assert_contains(say("p = NULL; free(p)"), "does nothing");
    assert_contains(refuse("q = p + 1"), "arithmetic on NULL");
    assert_contains(refuse("p *p"), "through NULL");
    assert_lacks(say("p = malloc(8); q = p; p = NULL"), "leak");
    assert_contains(say("q = NULL"), "leak");
}

TEST(stores_write_real_bytes_and_print_reads_them)
{
    static const char *const cases[][2] = {
        {"p v[1]", "v[1] = (int) -2\n"},
        {"p/x v[1]", "0xfffffffe\n"},
        {"p/t 5", "101\n"},
        {"p *v@3", "{7, -2, 16843009}"},
        {"print *d", "(double) 0.1\n"},
        {"p s", "(char *) 0x0070 \"a;\\033\""},
        {"p s[1] == ';'", "(int) 1"},
        {"p *s", "97 'a'"},
        {"p **pp", "(int) -2"},
        {"p *pp - v", "(long) 1"},
        {"p v[-2]", "This reads the header of v"},
        {"p sizeof(int[10])", "40"},
        {"x/2gx (char *)v - 8", "0x0018:  0x0000000000000021  0xfffffffe00000007\n"},
        {"x/2dw 0x20", "0x0020:   7  -2\n"},
        {"x v", "0x0020:  0x00000007\n"},
        {"x/2xb s", "0x0070:  0x61  0x3b\n"},
        {"x/s s", "\"a;\\033\""},
        {"x/a pp", "0x0024"},
        {"x/f d", "0.1"},
        {"x/4096gx v", "The heap ends there"},
    };
    static const char *const mistakes[][2] = {
        {"p v[1000]", "outside the heap"},     {"x/0x v", "count"},  {"x/i v", "format"},
        {"x 0x9000", "outside the heap"},      {"p 3@2", "@ takes"}, {"p nobody", "unknown name"},
        {"t = alloca(8)", "a call of alloca"},
    };
    new_session("");
    say("int *v = malloc(12); *v = 7; v[1] = -2; memset(v + 2, 1, sizeof *v)");
    say("double *d = malloc(24); d[0] = 0.1; char *s = strdup(\"a;\\33\")");
    say("int **pp = malloc(8); *pp = v + 1");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(say(cases[i][0]), cases[i][1]);
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_contains(refuse(mistakes[i][0]), mistakes[i][1]);
    assert_contains(say("set header 16; p **pp"), "(int) -2");
}

TEST(strcpy_writes_its_nul)
{
    new_session("");
    say("char *s = \"sixteen letters!\"; char *t = malloc(strlen(s))");
    assert_contains(say("strcpy(t, s)"), "overflow of 1 B");
    assert_contains(refuse("check"), "damaged");
}

TEST(leaks_say_when_two_pointers_were_given_one_block)
{
    new_session("");
    say("a = malloc(8); b = malloc(8); free(a); free! a; c = malloc(8)");
    assert_lacks(say("show leaks"), "not in the list");
    assert_contains(say("d = malloc(8); show leaks"), "is in the total, but not in the list");
}

TEST(a_statement_is_done_and_undone_whole)
{
    new_session("");
    say("int *unset");
    assert_contains(refuse("int *a = malloc(8), *b = unset"), "has not been given a value");
    assert_contains(refuse("p sizeof *a"), "unknown name");
    assert_contains(refuse("unset = realloc(unset, 8)"), "has not been given a value");
    say("s = strdup(\"hi\"); back");
    assert_contains(refuse("malloc 1"), "middle of a statement");
    assert_contains(say("step; undo; malloc 1"), "[2/2]");
    say("int n = 1; n = 2; undo");
    assert_contains(say("p n"), "(int) 1");
    assert_contains(refuse("int a = 1"), "points to a block");
    say("z = malloc(n); back");
    assert_contains(refuse("n = 5"), "request 4 uses n");
}

TEST(declarations_survive_save_and_snapshots)
{
    static const char *const files[][2] = {{"save", "c.trace"}, {"export", "c.json"}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        new_session("");
        say("#define N 2+3 // careless");
        say("typedef short half; int n = N * 2; half *h = calloc(n, sizeof *h); k = h + 2; *k = 9");
        const char *before = say("info locals");
        assert_string_equal(before, "#define N 2+3\nhalf is the type short\nn = (int) 8\n"
                                    "h = (short *) 0x0020\nk = (short *) 0x0024\n");
        say(formatted("%s %s", files[i][0], scratch_path(files[i][1])));
        new_session("");
        say(formatted("open %s; goto end", scratch_path(files[i][1])));
        assert_string_equal(say("info"), before);
        assert_contains(say("p h[2] + N"), "(int) 14");
        assert_contains(say("goto 1; info"), "#define N");
        assert_contains(refuse("p n"), "unknown name");
    }
}

TEST(pointers_may_have_the_names_of_commands)
{
    new_session("");
    say("p = malloc(8); x=malloc(8); char *b = malloc(8); list = b; int i = 1; b[i] = 2; b++; i++");
    assert_contains(say("p p"), "p = (void *) 0x0020");
    assert_contains(say("p *b"), "(char) 2");
    assert_contains(say("x/1gx x"), "0x0040:");
    assert_contains(say("b b"), "Breakpoint 1");
    assert_contains(say("i b"), "Breakpoint 1");
    assert_contains(say("goto 3; list"), "▶ 3  char *b = malloc(8)\n  4  list = b\n");
    assert_contains(refuse("list segregated"), "set list segregated");
}

TEST(the_names_of_a_recorded_program_are_names)
{
    new_session("");
    say(formatted("open %s; goto end", scratch_file("r.trace", "a node#2 8\na list->next 8\n")));
    assert_contains(say("p list->next"), "0x0040");
    assert_contains(say("x/g node#2"), "0x0020:");
    assert_contains(say("free(list->next); free node#2 # both"), "free(node#2) frees");
}

TEST(addresses_on_paper_have_a_base_and_0_is_not_null)
{
    new_session("paper");
    say("char *p = malloc(3.6K); *p = 1");
    assert_contains(say("p p == NULL"), "(int) 0");
    assert_contains(say("p *p"), "(char) 1");
    assert_contains(say("free 0"), "free(p)");
    assert_contains(say("free(NULL)"), "does nothing");
    new_session("ostep");
    say("short *h = malloc(4); h[1] = 7");
    assert_contains(say("p h + 1"), "(short *) 1002");
    assert_contains(say("x/dh 1002"), "1002:  7");
    assert_contains(refuse("x 999"), "which starts at 1000");
    assert_contains(say("inspect 1002; free 1000"), "free(h)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pointer_keeps_its_type),
        cmocka_unit_test(an_alias_shares_the_fate_of_its_block),
        cmocka_unit_test(stores_write_real_bytes_and_print_reads_them),
        cmocka_unit_test(strcpy_writes_its_nul),
        cmocka_unit_test(leaks_say_when_two_pointers_were_given_one_block),
        cmocka_unit_test(a_statement_is_done_and_undone_whole),
        cmocka_unit_test(declarations_survive_save_and_snapshots),
        cmocka_unit_test(pointers_may_have_the_names_of_commands),
        cmocka_unit_test(addresses_on_paper_have_a_base_and_0_is_not_null),
        cmocka_unit_test(the_names_of_a_recorded_program_are_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
