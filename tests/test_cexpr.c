/* C's expressions: against the C compiler, and what is refused. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/base/random.h"
#include "heapscope/cexpr/parser.h"
#include "support/testing.h"

enum { EXPRESSIONS = 3000 };

static const char *const MACROS[] = {
    "#define N 2+3",         "#define ALIGN(size) (((size) + 7) & ~0x7) /* rounds up */",
    "#define SQUARE(x) x*x", "#define MAX(x, y) ((x) > (y) ? (x) : (y))",
    "#define LARGER MAX",
};

static bool evaluate(const char *text, Value *value, Error *error)
{
    Identifiers *identifiers = identifiers_new();
    for (size_t i = 0; i < COUNT_OF(MACROS); i++)
        assert_true(macro_directive(identifiers, MACROS[i], error));
    assert_true(macro_directive(identifiers, "#define SELF SELF", error));
    Parser parser;
    const bool is_read = parser_open(&parser, text, (Scope){.identifiers = identifiers}, error) &&
                         parser_expression(&parser, value) && parser_expect_end(&parser);
    parser_close(&parser);
    identifiers_free(identifiers);
    return is_read;
}

#define PICK(random, choices) ((choices)[random_below(random, COUNT_OF(choices))])

static void add_expression(Text *text, Random *random, int depth)
{
    /* clang-format off */
    static const char *const leaves[] = {
        "0", "1", "2", "3", "7", "8", "31", "32", "63", "100", "255", "010", "0b101", "65536", "1u",
        "5U", "3L", "9ul", "2LL", "0x7fffffff", "0x80000000", "2147483648", "0xffffffff",
        "4294967296", "037777777777", "0x8000000000000000", "9223372036854775807", "INT_MAX",
        "INT_MIN", "LONG_MIN", "SIZE_MAX", "UINT_MAX", "true", "'a'", "'\\n'", "'\\377'", "'\\x7f'",
        "1.5", "0.1f", "2e3", "16777217", "N", "strlen(\"a\\0b\")", "strlen(\"hello\" \"\\t\")",
        "sizeof \"hi\\n\"", "\"abc\"[1]", "sizeof(long double)", "sizeof(int[10])",
        "sizeof(char *[3])", "sizeof(short (*)[5])", "sizeof(double[2][N])", "sizeof(void *)",
        "sizeof(*(int (*)[4])0)", "sizeof(struct node *)", "sizeof(int (*[2])[3])"};
    static const char *const types[] = {
        "char", "signed char", "unsigned char", "short", "unsigned short int", "int", "unsigned",
        "long", "long unsigned", "long long", "unsigned long long", "bool", "float", "double",
        "size_t", "ssize_t", "ptrdiff_t", "int8_t", "uint8_t", "int16_t", "uint16_t", "int32_t",
        "uint32_t", "int64_t", "uint64_t", "uintptr_t", "const int"};
    static const char *const operators[] = {
        "+", "-", "*", "/", "%", "<<", ">>", "<", "<=", ">", ">=", "==", "!=", "&", "|", "^", "&&",
        "||", "+", "-", "*"};
    /* E is an expression, T a type and O an operator. */
    static const char *const shapes[] = {
        "@E @O @E", "@E @O @E", "@E @O @E", "(@E @O @E)", "(@E @O @E)", "- @E", "+ @E", "~@E", "!@E",
        "(@T)@E", "(@T)(@E)", "(@E ? @E : @E)", "@E ? @E : @E", "sizeof(@E)", "sizeof(@T)",
        "ALIGN(@E)", "SQUARE(@E)", "LARGER(@E, @E)", "@E /* ; */"};
    /* clang-format on */
    if (depth == 0 || random_below(random, 8) == 0) {
        text_add(text, PICK(random, leaves));
        return;
    }
    for (const char *at = PICK(random, shapes); *at; at++)
        if (*at != '@')
            text_add_bytes(text, at, 1);
        else if (*++at == 'E')
            add_expression(text, random, depth - 1);
        else
            text_add(text, *at == 'T' ? PICK(random, types) : PICK(random, operators));
}

/* The program prints each expression whose type or value is not what heapscope says. */
static const char PROLOGUE[] =
    "#include <limits.h>\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n"
    "#include <stdio.h>\n#include <string.h>\n#include <sys/types.h>\n"
    "#define TYPE(e) _Generic(e, bool: \"bool\", char: \"char\", signed char: \"char\","
    " unsigned char: \"unsigned char\", short: \"short\", unsigned short: \"unsigned short\","
    " int: \"int\", unsigned: \"unsigned int\", long: \"long\", long long: \"long\","
    " unsigned long: \"unsigned long\", unsigned long long: \"unsigned long\","
    " float: \"float\", double: \"double\")\n"
    "#define CHECK(e, as, type, value) check(#e, TYPE(e), type, (as)(e) == (value));\n"
    "static int agreed;\n"
    "static void check(const char *text, const char *type, const char *said, bool is_equal) {\n"
    "  if (is_equal && !strcmp(type, said)) agreed++; else printf(\"%s: %s\\n\", text, type); }\n"
    "int main(void) {\n"
    "if (sizeof(long) != 8 || sizeof(long double) != 16 || (char)-1 > 0) return 77;\n";

TEST(random_expressions_have_the_type_and_value_that_the_compiler_gives)
{
    const char *seed = getenv("HEAPSCOPE_SEED");
    Random random = {seed ? strtoull(seed, NULL, 10) : 14};
    Text program = {0}, text = {0};
    int accepted = 0;
    text_add(&program, PROLOGUE);
    for (size_t i = 0; i < COUNT_OF(MACROS); i++)
        text_addf(&program, "%s\n", MACROS[i]);
    for (int i = 0; i < EXPRESSIONS; i++, text_clear(&text)) {
        Value value;
        Error error;
        add_expression(&text, &random, 1 + i % 4);
        if (!evaluate(text.bytes, &value, &error)) {
            if (!strstr(error.message, "undefined") && !strstr(error.message, "C has no"))
                fail_msg("%s: %s", text.bytes, error.message);
            continue;
        }
        const Label type = type_label(type_basic(value.type.basic));
        if (type_is_floating(value.type))
            text_addf(&program, "CHECK(%s, double, \"%s\", %a)\n", text.bytes, type.text,
                      value.real);
        else
            text_addf(&program, "CHECK(%s, uint64_t, \"%s\", %" PRIu64 "u)\n", text.bytes,
                      type.text, value.bits);
        accepted++;
    }
    text_add(&program, "printf(\"%d agree\\n\", agreed); }\n");
    scratch_file("expressions.c", program.bytes);
    text_free(&program);
    text_free(&text);
    const Ran ran = shell("${CC:-cc} -std=gnu11 -w expressions.c -o expressions && ./expressions");
    if (ran.status == 77)
        skip();
    assert_string_equal(ran.err, "");
    assert_string_equal(ran.out, formatted("%d agree\n", accepted));
    assert_in_range(accepted, EXPRESSIONS * 3 / 4, EXPRESSIONS - 1);
}

TEST(sizes_take_units_and_the_edges_of_each_type_are_defined)
{
    static const struct {
        const char *text;
        uint64_t bits;
    } cases[] = {
        {"24K", 24576},
        {"2G + 2G", UINT64_C(1) << 32},
        {"0x1e+2", 32},
        {"N * 2 // textual", 8},
        {"18446744073709551615", UINT64_MAX},
        {"1 << 30", 1 << 30},
        {"1u << 31", UINT64_C(1) << 31},
        {"INT_MAX - 1 + 1", INT32_MAX},
        {"(unsigned)-0.5", 0},
        {"0 && 1 / 0", 0},
        {"1 ? 2 : INT_MAX + 1", 2},
        {"sizeof(1 / 0)", 4},
        {"sizeof(Node *)", 8},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Value value;
        Error error;
        if (!evaluate(cases[i].text, &value, &error))
            fail_msg("%s: %s", cases[i].text, error.message);
        assert_int_equal(value.bits, cases[i].bits);
    }
}

TEST(undefined_behaviour_and_the_rest_of_c_are_refused_by_name)
{
    static const char *const cases[][2] = {
        {"INT_MAX + 1", "2147483647 + 1 does not fit in the 32 bits of int"},
        {"65536 * 65536", "signed overflow"},
        {"LONG_MIN - 1", "64 bits of long"},
        {"-INT_MIN", "signed overflow"},
        {"INT_MIN % -1", "signed overflow"},
        {"LONG_MIN / -1", "signed overflow"},
        {"1 << 31", "signed overflow"},
        {"1 << 32", "shifting by 32"},
        {"1 >> -1", "shifting by -1"},
        {"-1 << 1", "negative"},
        {"1 % 0", "division by zero"},
        {"(char)128.0", "does not fit in char"},
        {"(unsigned)-1.0", "does not fit"},
        {"1.5 % 2", "C has no % between double and int"},
        {"09", "octal"},
        {"1uu", "whole number"},
        {"'ab'", "one byte"},
        {"\"\\x100\"", "does not fit in a char"},
        {"\"abc\"[4]", "outside a string literal"},
        {"“hi”", "curly quote"},
        {"1 /* open", "*/"},
        {"sizeof(struct node)", "structs are not understood"},
        {"sizeof(node)", "unknown type"},
        {"sizeof(void)", "no size"},
        {"sizeof(int[0])", "above 0"},
        {"sizeof(int[4T][4T])", "too large"},
        {"sizeof(short long)", "do not combine"},
        {"sizeof(int (*)(void))", "functions"},
        {"sizeof(int *******)", "levels"},
        {"(long double)1", "only the size"},
        {"rand()", "heapscope record"},
        {"(1, 2)", "expected ')'"},
        {"SELF", "name itself"},
        {"MAX(1)", "takes 2 arguments"},
    };
    Value value;
    Error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(evaluate(cases[i][0], &value, &error));
        assert_contains(error.message, cases[i][1]);
    }
    char brackets[1000] = "";
    memset(brackets, '(', sizeof brackets - 1);
    assert_false(evaluate(brackets, &value, &error));
    assert_contains(error.message, "nested too deeply");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_expressions_have_the_type_and_value_that_the_compiler_gives),
        cmocka_unit_test(sizes_take_units_and_the_edges_of_each_type_are_defined),
        cmocka_unit_test(undefined_behaviour_and_the_rest_of_c_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
