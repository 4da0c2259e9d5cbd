/* heapscope without a subcommand. */
#include "front_end.h"
#include "student.h"

static bool open_operand(Session *session, const Invocation *invocation, Error *error)
{
    if (invocation->operands.count == 0) {
        if (session->front.is_interactive)
            session_add_welcome(session);
        return true;
    }
    const bool opened = session_open(session, invocation->operands.items[0],
                                     text_string(&invocation->design), error);
    if (!session->front.is_interactive && !string_equals(invocation->operands.items[0], "-"))
        text_clear(&session->output); /* a script's output is that of its commands */
    return opened;
}

static bool run_commands(Session *session, const Invocation *invocation, Error *error)
{
    return open_operand(session, invocation, error) &&
           front_end_run_commands(session, invocation, error);
}

static int run_prompt(const Invocation *invocation)
{
    return cli_option(invocation, "command") ? front_end_run_once(invocation, run_commands)
                                             : front_end_run(invocation, open_operand);
}

const Subcommand PROMPT_SUBCOMMAND = {
    .name = "",
    .usage = "[OPTION]... [FILE]",
    .summary = "Watch malloc work: on an empty heap, or on a trace, a log or a snapshot.",
    .options =
        (const Option[]){
            COMMAND_OPTION,
            PLAIN_OPTION,
            ALLOCATOR_OPTIONS,
            {0},
        },
    .most_operands = 1,
    .takes_design = true,
    .run = run_prompt,
};
