/* heapscope shrink: writes the few requests of a trace that make a student's allocator fail. */
#include "heapscope/student/shrink.h"
#include "heapscope/base/outfile.h"
#include "heapscope/files/document.h"
#include "heapscope/trace/writer.h"
#include "student.h"

static void describe(Trace *trace, const char *path, size_t length_before, const Finding *finding)
{
    Text *text = &trace->description;
    text_clear(text);
    text_add(text, "Shrunk from ");
    text_add_safely(text, path);
    text_addf(text, ": %s of %s.\n", number_of(trace->requests.count, "request").text,
              number_grouped(length_before).text);
    finding_add(text, finding, trace);
}

static bool shrink_and_save(const Invocation *invocation, Trace *trace, Outfile *file, Error *error)
{
    const char *path = invocation->operands.items[0];
    const size_t length_before = trace->requests.count;
    const Progress progress = cli_progress();
    Student *student;
    Finding finding;
    if (!cli_load_student(invocation, &student, error))
        return false;
    const bool shrunk = trace_shrink(trace, student, &finding, &progress, error);
    if (shrunk) {
        cli_end_progress();
        describe(trace, path, length_before, &finding);
        trace_write(trace, file->stream);
    } else {
        error_prefix(error, "%s: ", path);
    }
    student_free(student);
    return shrunk;
}

/* The output is opened first, so that a path that cannot be written wastes no long search. */
static bool shrink_document(const Invocation *invocation, Document *document, Error *error)
{
    const char *output = cli_option(invocation, "output");
    Outfile file;
    if (!outfile_open(&file, output ? output : "-", error))
        return false;
    if (!shrink_and_save(invocation, &document->trace, &file, error)) {
        outfile_abandon(&file);
        return false;
    }
    const bool is_shown = file.stream == stdout;
    if (!outfile_commit(&file, error))
        return false;
    if (!is_shown) {
        text_print_safely(stderr, text_string(&document->trace.description));
        fputs("\n", stderr);
    }
    return true;
}

static bool check_options(const Invocation *invocation, Error *error)
{
    const char *output = cli_option(invocation, "output");
    if (!cli_option(invocation, "allocator"))
        return FAIL(error, "shrink needs --allocator FILE.c");
    for (size_t i = 0; output && i < invocation->options.count; i++)
        if (string_equals(invocation->options.items[i].name, "allocator") &&
            same_file(invocation->options.items[i].value, output))
            return FAIL(error, "-o %s would replace the allocator", output);
    return !output || !same_file(output, invocation->operands.items[0]) ||
           FAIL(error, "-o %s would replace the trace", output);
}

static int run(const Invocation *invocation)
{
    const Progress progress = cli_progress();
    Document document;
    Words warnings = {0};
    Error error;
    if (!check_options(invocation, &error))
        return cli_fail_usage(&error);
    if (!document_load(&document, invocation->operands.items[0], invocation->strict, &warnings,
                       &progress, &error))
        return cli_fail(&error);
    cli_warn(&warnings);
    const bool done = shrink_document(invocation, &document, &error);
    document_free(&document);
    return done ? EXIT_DONE : cli_fail(&error);
}

const Subcommand SHRINK_SUBCOMMAND = {
    .name = "shrink",
    .usage = "--allocator FILE.c [OPTION]... TRACE",
    .summary = "Cut a trace that your allocator fails on down to a few requests.",
    .options = (const Option[]){ALLOCATOR_OPTIONS,
                                {"fit", 0, "first|best",
                                 "which entry points of an ECE 650 allocator to call"},
                                {"output", 'o', "FILE", "write to FILE instead of standard output"},
                                {0}},
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
