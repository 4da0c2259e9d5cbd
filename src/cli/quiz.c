#include "heapscope/teach/quiz.h"

#include "front_end.h"

static bool read_options(const Invocation *invocation, uint64_t *seed, uint64_t *count,
                         Error *error)
{
    *seed = quiz_any_seed();
    *count = QUIZ_USUAL_LENGTH;
    if (!cli_number_option(invocation, "seed", seed, error) ||
        !cli_number_option(invocation, "count", count, error))
        return false;
    if (cli_option(invocation, "answers") && !cli_option(invocation, "worksheet") &&
        !cli_option(invocation, "seed"))
        return FAIL(error, "--answers needs the --seed that stands at the top of the worksheet");
    return (*count >= 1 && *count <= QUIZ_MOST_QUESTIONS) ||
           FAIL(error, "the count must be from 1 to %d", QUIZ_MOST_QUESTIONS);
}

static unsigned papers_wanted(const Invocation *invocation)
{
    return (cli_option(invocation, "worksheet") ? PAPER_QUESTIONS : 0U) |
           (cli_option(invocation, "answers") ? PAPER_ANSWERS : 0U);
}

static bool begin_quiz(Session *session, const Invocation *invocation, Error *error)
{
    uint64_t seed, count;
    if (!read_options(invocation, &seed, &count, error))
        return false;
    quiz_start(session, seed, (size_t)count);
    if (papers_wanted(invocation))
        quiz_print(session, papers_wanted(invocation));
    return true;
}

static int run_quiz(const Invocation *invocation)
{
    uint64_t seed, count;
    Error error;
    if (!read_options(invocation, &seed, &count, &error))
        return cli_fail_usage(&error);
    return papers_wanted(invocation) ? front_end_run_once(invocation, begin_quiz)
                                     : front_end_run(invocation, begin_quiz);
}

const Subcommand QUIZ_SUBCOMMAND = {
    .name = "quiz",
    .usage = "[OPTION]...",
    .summary = "Predict what requests will do under a design.",
    .options =
        (const Option[]){
            {"seed", 0, "N", "the same seed asks the same questions"},
            {"count", 0, "N", "how many questions (9)"},
            {"worksheet", 0, NULL, "print the questions"},
            {"answers", 0, NULL, "print the key"},
            PLAIN_OPTION,
            {0},
        },
    .takes_design = true,
    .run = run_quiz,
};
