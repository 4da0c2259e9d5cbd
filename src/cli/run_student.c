/* heapscope run --allocator: a row for each trace, and then what was found. */
#include "heapscope/files/document.h"
#include "heapscope/files/verdict.h"
#include "heapscope/words/table.h"
#include "student.h"

static const char *const HEADINGS[] = {"trace",       "result",        "requests",      "footprint",
                                       "utilization", "reads/request", "writes/request"};

typedef struct {
    const Invocation *invocation;
    const Student *student;
    bool as_json;
    size_t judged;
    Table table;
    Text findings;
    int status;
} Grading;

static void add_row(Table *table, const char *path, const Verdict *verdict)
{
    const Finding *error = verdict_error(verdict);
    const Stats *stats = &verdict->stats;
    Text name = {0};
    text_add_safely(&name, path);
    table_add(table, "%s", text_string(&name));
    text_free(&name);
    if (error) {
        table_add(table, IN_ALERT "%s at %s" IN_PLAIN, finding_kind_name(error->kind),
                  error->request
                      ? label_format("request %s", number_digits(error->request).text).text
                      : "init");
        for (size_t column = 2; column < table->columns; column++)
            table_add(table, "-");
        return;
    }
    if (verdict->findings.count)
        table_add(table, IN_WARM "valid, %s" IN_PLAIN,
                  number_of(verdict->findings.count, "warning").text);
    else
        table_add(table, "valid");
    table_add(table, "%s", number_digits(stats->requests).text);
    table_add(table, "%s", number_digits(stats->footprint).text);
    table_add(table, "%s", number_percent(stats->utilization).text);
    table_add(table, "%.1f", ratio_of(verdict->words_read, stats->requests));
    table_add(table, "%.1f", ratio_of(verdict->words_written, stats->requests));
}

static void add_findings(Text *text, const char *path, const Trace *trace, const Findings *findings)
{
    if (findings->count)
        text_addf(text, "\n%s\n", path);
    for (size_t i = 0; i < findings->count; i++) {
        text_add(text, finding_is_error(&findings->items[i]) ? "error: " : "warning: ");
        finding_add(text, &findings->items[i], trace);
        text_add(text, "\n");
    }
}

static void show_printing(const Grading *grading, const char *path, const Text *printed)
{
    Text text = {0};
    text_addf(&text, "heapscope: the last that %s printed on %s:\n%s%s",
              grading->student->allocator->file, path, text_string(printed),
              string_ends_with(text_string(printed), "\n") ? "" : "\n");
    text_print_safely(stderr, text_string(&text));
    text_free(&text);
}

static void report(Grading *grading, const char *path, const Trace *trace, const Verdict *verdict)
{
    cli_end_progress();
    if (verdict->printed.length)
        show_printing(grading, path, &verdict->printed);
    if (grading->as_json) {
        fputs(grading->judged ? ",\n  " : "[\n  ", stdout);
        verdict_write_json(stdout, path, grading->student, verdict);
    } else {
        add_row(&grading->table, path, verdict);
        add_findings(&grading->findings, path, trace, &verdict->findings);
    }
    grading->judged++;
    if (verdict_error(verdict) || (grading->invocation->strict && verdict->findings.count))
        grading->status = EXIT_BAD_INPUT;
}

static void grade(Grading *grading, const char *path)
{
    const Progress progress = cli_progress();
    Document document;
    Words warnings = {0};
    Verdict verdict;
    Error error;
    if (!document_load(&document, path, grading->invocation->strict, &warnings, &progress,
                       &error)) {
        grading->status = cli_fail(&error);
        return;
    }
    cli_warn(&warnings);
    if (student_judge(grading->student, &document.trace, false, &verdict, &progress, &error)) {
        report(grading, path, &document.trace, &verdict);
    } else {
        error_prefix(&error, "%s: ", path);
        grading->status = cli_fail(&error);
    }
    verdict_free(&verdict);
    document_free(&document);
}

/* Only ECE 650 has a use for one of them: --fit. */
static void warn_of_unused_design(const Invocation *invocation, const Allocator *allocator)
{
    const char *design = text_string(&invocation->design);
    const bool chooses_entry =
        string_equals(allocator->course, "ece650") &&
        (string_equals(design, " fit=best") || string_equals(design, " fit=first"));
    Words warnings = {0};
    if (*design && !chooses_entry)
        words_add(&warnings,
                  "presets and settings are of the built-in allocator, and do not change yours");
    cli_warn(&warnings);
}

int run_student(const Invocation *invocation)
{
    Student *student;
    Error error;
    if (!cli_load_student(invocation, &student, &error))
        return cli_fail(&error);
    warn_of_unused_design(invocation, student->allocator);
    Grading grading = {invocation, student, cli_option(invocation, "json") != NULL,
                       .table = {.columns = COUNT_OF(HEADINGS), .left_columns = 2, .gap = 2}};
    for (size_t i = 0; i < COUNT_OF(HEADINGS); i++)
        table_add(&grading.table, "%s", HEADINGS[i]);
    for (size_t i = 0; i < invocation->operands.count; i++)
        grade(&grading, invocation->operands.items[i]);
    if (grading.judged && grading.as_json) {
        fputs("\n]\n", stdout);
    } else if (grading.judged) {
        Text table = {0};
        table_add_markup(&table, &grading.table);
        cli_print(&table);
        text_print_safely(stdout, text_string(&grading.findings));
    }
    table_free(&grading.table);
    text_free(&grading.findings);
    student_free(student);
    return grading.status;
}
