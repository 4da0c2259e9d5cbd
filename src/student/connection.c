#include "connection.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

enum {
    POLLS_PER_NUDGE = 5,
    POLL_MS = 1000 / NUDGES_PER_SECOND / POLLS_PER_NUDGE,
    SPARE_NUDGES = 5 * NUDGES_PER_SECOND,
    READ_SIZE = 256 << 10,
    LONGEST_MESSAGE = 2 * MOST_STORE_BYTES,
};

bool connection_open(Connection *connection, const AllocatorProgram *program, Error *error)
{
    *connection = (Connection){.patience = program->setup.patience};
    Words command = {0};
    if (program->emulator)
        words_add(&command, program->emulator);
    words_add(&command, program->path);
    const bool started =
        child_start(&connection->child, &command, CHILD_ON_CHANNEL, program->folder.path, error);
    if (started)
        text_add_bytes(&connection->outgoing, (const char *)&program->setup, sizeof program->setup);
    words_free(&command);
    return started;
}

int connection_close(Connection *connection)
{
    const int status = child_stop(&connection->child);
    text_free(&connection->outgoing);
    ARRAY_FREE(connection->incoming);
    *connection = (Connection){0};
    return status;
}

/* A word that is garbage gives a message that is never whole, and ends the connection. */
static bool take_message(Connection *connection, Message *message)
{
    const size_t waiting = connection->incoming.count - connection->taken;
    uint32_t word;
    if (waiting < sizeof word)
        return false;
    const unsigned char *start = connection->incoming.items + connection->taken;
    memcpy(&word, start, sizeof word);
    *message =
        (Message){word % (1U << MESSAGE_KIND_BITS), start + sizeof word, word >> MESSAGE_KIND_BITS};
    if (waiting - sizeof word < message->size)
        return false;
    connection->taken += sizeof word + message->size;
    return true;
}

void connection_send(Connection *connection)
{
    Text *outgoing = &connection->outgoing;
    if (outgoing->length == 0)
        return;
    const ssize_t count = send(connection->child.socket, outgoing->bytes + connection->sent,
                               outgoing->length - connection->sent, MSG_NOSIGNAL);
    connection->sent += count > 0 ? (size_t)count : 0;
    if (connection->sent == outgoing->length || (count < 0 && errno != EAGAIN && errno != EINTR)) {
        text_clear(outgoing);
        connection->sent = 0;
    }
}

/* False at the end. */
static bool receive_some(Connection *connection)
{
    connection->incoming.count -= connection->taken;
    if (connection->taken)
        memmove(connection->incoming.items, connection->incoming.items + connection->taken,
                connection->incoming.count);
    connection->taken = 0;
    ARRAY_RESERVE(connection->incoming, connection->incoming.count + READ_SIZE);
    const ssize_t count = read(connection->child.socket,
                               connection->incoming.items + connection->incoming.count, READ_SIZE);
    connection->incoming.count += count > 0 ? (size_t)count : 0;
    return count > 0 ? connection->incoming.count <= LONGEST_MESSAGE
                     : count < 0 && (errno == EAGAIN || errno == EINTR);
}

/* Silence is counted in polls and not by the clock, which runs on while heapscope is suspended. */
Heard connection_listen(Connection *connection, Message *message, const Progress *progress)
{
    uint64_t silent_polls = 0;
    while (!take_message(connection, message)) {
        if (!progress_report(progress, silent_polls ? "waiting for your allocator" : NULL, 0, 0))
            return HEARD_INTERRUPT;
        connection_send(connection);
        struct pollfd ready = {connection->child.socket,
                               connection->outgoing.length ? POLLIN | POLLOUT : POLLIN, 0};
        const int count = poll(&ready, 1, POLL_MS);
        if (count > 0 && ready.revents & ~POLLOUT && !receive_some(connection))
            return HEARD_END;
        if (count != 0 || ++silent_polls % POLLS_PER_NUDGE != 0)
            continue;
        if (silent_polls / POLLS_PER_NUDGE > connection->patience + SPARE_NUDGES)
            return HEARD_NOTHING;
        kill(connection->child.id, SIGURG);
    }
    return HEARD_MESSAGE;
}
