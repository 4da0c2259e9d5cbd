#include "heapscope/teach/quiz.h"

#include "front_end.h"
#include "heapscope/files/html.h"

static unsigned papers_wanted(const Invocation *invocation)
{
    return (cli_option(invocation, "worksheet") ? PAPER_QUESTIONS : 0U) |
           (cli_option(invocation, "answers") ? PAPER_ANSWERS : 0U);
}

static bool read_options(const Invocation *invocation, QuizOptions *options, Error *error)
{
    const char *output = cli_option(invocation, "output");
    uint64_t count = QUIZ_USUAL_LENGTH;
    *options = (QuizOptions){.seed = quiz_any_seed(), .kinds = cli_option(invocation, "kinds")};
    if (!cli_number_option(invocation, "seed", &options->seed, error) ||
        !cli_number_option(invocation, "count", &count, error))
        return false;
    if (papers_wanted(invocation) == PAPER_ANSWERS && !cli_option(invocation, "seed"))
        return FAIL(error, "--answers needs the --seed that stands at the top of the worksheet");
    if (output && !papers_wanted(invocation))
        return FAIL(error, "-o needs --worksheet, --answers or both");
    if (output && !html_is_named_by(output))
        return FAIL(error, "%s must end in .html; for plain text, use > in place of -o", output);
    options->length = (size_t)count;
    return (count >= 1 && count <= QUIZ_MOST_QUESTIONS) ||
           FAIL(error, "the count must be from 1 to %d", QUIZ_MOST_QUESTIONS);
}

static bool begin_quiz(Session *session, const Invocation *invocation, Error *error)
{
    const char *output = cli_option(invocation, "output");
    const unsigned papers = papers_wanted(invocation);
    QuizOptions options;
    if (!read_options(invocation, &options, error))
        return false;
    if (output)
        return quiz_write_page(session, &options, papers, output, error);
    return papers ? quiz_print(session, &options, papers, error)
                  : quiz_start(session, &options, error);
}

static int run_quiz(const Invocation *invocation)
{
    QuizOptions options;
    Error error;
    if (!read_options(invocation, &options, &error))
        return cli_fail_usage(&error);
    return papers_wanted(invocation) ? front_end_run_once(invocation, begin_quiz)
                                     : front_end_run(invocation, begin_quiz);
}

static void add_help(Text *help)
{
    text_add(help, "Kinds of question, of which the first three are asked without --kinds:\n");
    quiz_add_kinds(help);
}

const Subcommand QUIZ_SUBCOMMAND = {
    .name = "quiz",
    .usage = "[OPTION]...",
    .summary = "Predict what requests will do under a design.",
    .options =
        (const Option[]){
            {"seed", 0, "N", "the same seed asks the same questions"},
            {"count", 0, "N", "how many questions (9)"},
            {"kinds", 0, "LIST", "all that suit the design, or some, as in fits,order"},
            {"worksheet", 0, NULL, "print the questions"},
            {"answers", 0, NULL, "print the key"},
            {"output", 'o', "FILE.html", "write those with figures, to print from a browser"},
            PLAIN_OPTION,
            {0},
        },
    .takes_design = true,
    .add_help = add_help,
    .run = run_quiz,
};
