/* The built program, as scripts use it. */
#include <cJSON.h>
#include <string.h>
#include <unistd.h>

#include "../src/cli/cli.h"
#include "heapscope/design/presets.h"
#include "heapscope/repl/commands.h"
#include "heapscope/teach/commands.h"
#include "support/schema.h"
#include "support/testing.h"

static const char *output_of(const char *command)
{
    const Ran ran = shell("%s", command);
    assert_string_equal(ran.err, "");
    assert_int_equal(ran.status, 0);
    return ran.out;
}

static void assert_fails(const char *command, int status, const char *complaint)
{
    const Ran ran = shell("%s", command);
    assert_contains(ran.err, complaint);
    assert_int_equal(ran.status, status);
}

TEST(the_same_commands_work_with_c_plain_and_a_pipe)
{
    const char *expected =
        output_of("heapscope -c 'step 2; step 2; x = malloc(8)' -c 'show blocks' fits");
    assert_contains(expected, "[4/14] s2 = malloc(8) returns 0x00f0");
    assert_string_equal(
        output_of("printf 'step 2\\n\\nx = malloc(8)\\n\\nshow blocks' | heapscope fits"),
        expected);
    assert_string_equal(output_of("printf 'step 2\\r\\nstep 2;x = malloc(8);show "
                                  "blocks;quit\\nstep' | heapscope --plain fits"),
                        expected);
}

TEST(a_failed_command_ends_c_but_not_a_pipe)
{
    const Ran command = shell("heapscope -c 'free(x); malloc 8'"),
              pipe = shell("printf 'free(x)\\nmalloc 8\\n' | heapscope");
    assert_int_equal(command.status, 1);
    assert_string_equal(command.out, "");
    assert_int_equal(pipe.status, 1);
    assert_contains(pipe.err, "line 1: unknown name 'x'");
    assert_contains(pipe.out, "a = malloc(8)");
}

TEST(wrong_usage_is_status_2_and_bad_input_status_1)
{
    assert_fails("heapscope --fti best", 2, "Did you mean '--fit'?");
    assert_fails("heapscope run --fit=bset fits", 2, "Did you mean 'best'?");
    assert_fails("heapscope run --preset", 2, "needs a value");
    assert_fails("heapscope run --json=yes fits", 2, "takes no value");
    assert_fails("heapscope run", 2, "too few");
    assert_fails("heapscope comprae fits", 2, "Did you mean 'compare'?");
    assert_fails("heapscope --walk run fits", 2, "comes before the options");
    assert_fails("heapscope export --at middle fits", 2, "start, peak, end");
    assert_fails("heapscope compare --vary fit=good fits", 2, "Choices");
    assert_fails("heapscope compare --vary chunk=1..1G fits", 2, "more than 10000");
    assert_fails("heapscope compare --vary fit --vary fit fits", 2, "twice");
    assert_fails("heapscope export --at 99 fits", 1, "the last is 14");
    assert_fails("heapscope run missing.rep", 1, "missing.rep");
    assert_fails("heapscope .", 1, "directory");
    assert_fails("heapscope lesson anatomi", 1, "'anatomy'");
}

TEST(help_works_at_every_level)
{
    for (const Subcommand *const *subcommand = SUBCOMMANDS; *subcommand; subcommand++)
        assert_contains(output_of(formatted("heapscope %s --help", (*subcommand)->name)),
                        (*subcommand)->summary);
    assert_string_equal(output_of("heapscope help run"), output_of("heapscope run -h"));
    assert_string_equal(output_of("heapscope --version"), "heapscope " HEAPSCOPE_VERSION "\n");
}

TEST(run_prints_a_row_for_each_trace_that_it_can_read)
{
    scratch_file("one.rep", "20000\n2\n3\n1\na 0 2040\na 1 2040\nf 0\n");
    assert_string_equal(
        output_of("heapscope run --preset csapp one.rep"),
        "trace    requests  peak_payload  footprint  utilization  probes  failed\n"
        "one.rep         3          4080       4112        99.2%       3       0\n");
    const Ran mixed = shell("heapscope run --walk one.rep nothing - <one.rep");
    assert_int_equal(mixed.status, 1);
    assert_contains(mixed.out, "requests/s\none.rep ");
    assert_contains(mixed.out, "\n-    ");
    assert_string_equal(shell("heapscope run --json --walk fits").out,
                        output_of("heapscope run --json fits"));
    assert_fails("heapscope run bugs", 0, "the run ends at request 6. Segmentation fault");
}

TEST(options_go_on_top_of_the_preset_and_of_a_snapshot)
{
    assert_contains(output_of("heapscope run --json --fit best --preset csapp fits"),
                    "\"list\":\"implicit\",\"fit\":\"best\"");
    output_of("heapscope export --preset csapp --at 9 -o snap.json fits");
    assert_contains(output_of("heapscope -c 'show settings; back' --fit worst snap.json"),
                    "Preset csapp fit=worst\n");
    assert_contains(output_of("heapscope run --json snap.json"), "\"header\":4");
}

TEST(strict_makes_a_warning_an_error)
{
    scratch_file("odd.trace", "a 0 8\nf 0\nf 0\n");
    assert_fails(": >empty.json; heapscope run --strict empty.json", 1, "has no requests");
    assert_fails("heapscope run odd.trace", 0, "warning: odd.trace:3");
    assert_fails("heapscope run --strict odd.trace", 1, "double free");
    assert_fails("heapscope --strict -c step odd.trace", 1, "double free");
}

TEST(export_writes_the_position_asked_for)
{
    assert_true(fits_snapshot_schema(output_of("heapscope export --no-history fragments")));
    assert_contains(output_of("heapscope export fragments"), "\"position\": 15");
    assert_contains(output_of("heapscope export --at peak fragments"), "\"position\": 13");
    assert_contains(output_of("heapscope export --at 0 -o - fragments"), "\"history\": []");
    assert_contains(output_of("heapscope export -o f.svg fragments && cat f.svg"), "<svg ");
    assert_string_equal(output_of("heapscope -c 'export -' fits"),
                        output_of("heapscope export --at 0 fits"));
}

TEST(a_write_that_fails_is_reported_and_leaves_the_old_file)
{
    scratch_file("old.json", "precious");
    output_of("heapscope gen random --count 20000 -o long.trace");
    assert_fails("ulimit -f 8; heapscope export -o old.json long.trace", 1,
                 "cannot write old.json");
    assert_string_equal(output_of("cat old.json; ls -A | grep heapscope || :"), "precious");
    assert_fails("heapscope export -o no/where.json fits", 1, "folder does not exist");
    assert_fails("heapscope export -o long.trace long.trace", 1, "being read");
    assert_fails("{ heapscope export long.trace; echo status $? >&2; } | :", 0,
                 "Broken pipe\nstatus 1");
    if (access("/dev/full", W_OK) == 0)
        assert_fails("heapscope run fits >/dev/full", 1, "No space left");
}

TEST(compare_gives_the_results_of_run_in_a_fixed_order)
{
    cJSON *all = cJSON_Parse(output_of("heapscope compare --json --vary fit=worst,best --vary "
                                       "split-below=40..100:30 classes fits"));
    cJSON *one = cJSON_Parse(output_of("heapscope run --json --fit best --split-below 70 fits"));
    assert_int_equal(cJSON_GetArraySize(all), 12);
    const cJSON *row = cJSON_GetArrayItem(all, 10);
    for (const cJSON *field = cJSON_GetArrayItem(one, 0)->child; field; field = field->next)
        assert_true(cJSON_Compare(field, cJSON_GetObjectItem(row, field->string), true));
    cJSON_Delete(all);
    cJSON_Delete(one);
    assert_contains(
        output_of("heapscope compare --json --vary list=explicit fragments | sed 's/.*at_peak//'"),
        "\"requests\":13,");
    assert_string_equal(
        output_of("heapscope compare fits | grep -c -E ' (first|next|best|worst) .*%'"), "12\n");
    assert_string_equal(
        output_of("heapscope compare --csv --vary preset --fit worst fits | grep -c ,worst,"),
        "11\n");
    assert_string_equal(output_of("heapscope compare --csv --vary classes=pow2,32,64,48,quick fits "
                                  "| grep -c -E ',(pow2|\"32,64\"|48|quick),i'"),
                        "4\n");
}

TEST(compare_marks_the_best_and_the_unbeaten_and_takes_the_mean)
{
    scratch_file("one", "a 0 100\n");
    scratch_file("two", "a 0 100\na 1 300\n");
    assert_string_equal(
        output_of("heapscope compare --vary grow=chunk,exact one two | tail -n 6 | head -n 4"),
        "Mean of 2 traces\n"
        "  grow  utilization  footprint  internal  external  probes/request  copied  failed\n"
        "  chunk       46.0%        544     16.3%      0.0%            1.00       0       0\n"
        "> exact       72.9%*       320*    16.3%      0.0%            0.00*      0       0\n");
}

TEST(a_users_text_stays_text)
{
    scratch_file("=cmd\"\033[2J,x", "# \033]0;title\007 caf\xe9\na 0 8\n");
    assert_contains(output_of("heapscope compare --csv --vary fit=best =cmd*"),
                    "\n\"'=cmd\"\"\\x1b[2J,x\",");
    assert_contains(output_of("heapscope run --json =cmd*"), "\"=cmd\\\"\\\\x1b[2J,x\"");
    assert_contains(output_of("heapscope run =cmd*"), "\\x1b[2J");
    assert_contains(output_of("cp =cmd* plain; heapscope -c 'open plain'"), "\\x1b]0;title\\x07");
    assert_fails("heapscope -c \"$(printf 'x\\033c')\"", 1, "x\\x1bc");
}

TEST(the_ece650_table_comes_out_to_six_digits)
{
    static const char *const rows[][3] = {
        {"small", "first", "0.137195 0.060242 507604297"},
        {"small", "best", "0.037787 0.022087 155895085"},
        {"large", "first", "0.117614 0.093238 1148930738"},
        {"large", "best", "0.068433 0.041815 1645984948"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_string_equal(
            output_of(formatted("heapscope gen ece650-%s | heapscope compare --csv --preset ece650 "
                                "--fit %s --vary slack=lose,keep - | "
                                "awk -F, 'NR == 2 { printf \"%%s \", $38 } NR == 3 { printf \"%%s "
                                "%%s\", $38, $41 }'",
                                rows[i][0], rows[i][1])),
            rows[i][2]);
    assert_contains(
        output_of("heapscope gen ece650-equal | heapscope run --preset ece650 --json -"),
        "\"free_ratio\":0.450000");
}

TEST(huge_blocks_need_little_memory)
{
    scratch_file("huge.trace", "a 0 25769804800\na 1 8589934592\nr 0 36507238400\nf 1\n");
    assert_contains(output_of("ulimit -v 60000 2>/dev/null; heapscope -c 'goto end; show map; "
                              "bytes; check' huge.trace"),
                    "sound");
}

TEST(bash_completes_from_the_same_tables)
{
    static const char *const cases[][2] = {
        {"com", "compare completion"},    {"run --fi", "--fit"},
        {"run --fit b", "best"},          {"--preset = cs107-e", "cs107-explicit"},
        {"gen ece650-s", "ece650-small"}, {"lesson co", "coalescing"},
        {"export spl", "splitting"},      {"compare --vary fit = w", "worst"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(
            output_of(formatted(
                "heapscope completion >c.bash; bash -c '. ./c.bash; COMP_WORDS=(heapscope %s); "
                "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _heapscope; printf %%s "
                "\"${COMPREPLY[*]}\"'",
                cases[i][0])),
            cases[i][1]);
}

static void assert_documents_options(const char *page, const Option *options)
{
    for (; options && options->name; options++)
        assert_contains(page, formatted(" -%s", options->name));
}

TEST(the_man_page_names_everything_in_the_tables)
{
    const char *page = file_content("man/heapscope.1");
    for (const Subcommand *const *subcommand = SUBCOMMANDS; *subcommand; subcommand++) {
        assert_contains(page, formatted("Cm %s", (*subcommand)->name));
        assert_documents_options(page, (*subcommand)->options);
    }
    assert_documents_options(page, DESIGN_OPTIONS);
    const Session session = {.more_commands = TEACHING_COMMANDS};
    const Command *command;
    for (size_t i = 0; (command = command_at(&session, i)); i++)
        assert_contains(page, formatted("Ic %s", command->name));
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        assert_contains(page, formatted(".It Cm %s ", setting->name));
    for (const Preset *preset = PRESETS; preset->name; preset++)
        assert_contains(page, formatted(".It Cm %s\n", preset->name));
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++)
        assert_contains(page, statistic->name);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_same_commands_work_with_c_plain_and_a_pipe),
        cmocka_unit_test(a_failed_command_ends_c_but_not_a_pipe),
        cmocka_unit_test(wrong_usage_is_status_2_and_bad_input_status_1),
        cmocka_unit_test(help_works_at_every_level),
        cmocka_unit_test(run_prints_a_row_for_each_trace_that_it_can_read),
        cmocka_unit_test(options_go_on_top_of_the_preset_and_of_a_snapshot),
        cmocka_unit_test(strict_makes_a_warning_an_error),
        cmocka_unit_test(export_writes_the_position_asked_for),
        cmocka_unit_test(a_write_that_fails_is_reported_and_leaves_the_old_file),
        cmocka_unit_test(compare_gives_the_results_of_run_in_a_fixed_order),
        cmocka_unit_test(compare_marks_the_best_and_the_unbeaten_and_takes_the_mean),
        cmocka_unit_test(a_users_text_stays_text),
        cmocka_unit_test(the_ece650_table_comes_out_to_six_digits),
        cmocka_unit_test(huge_blocks_need_little_memory),
        cmocka_unit_test(bash_completes_from_the_same_tables),
        cmocka_unit_test(the_man_page_names_everything_in_the_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
