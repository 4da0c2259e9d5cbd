/* A running driver, and the messages to and from it. */
#ifndef HEAPSCOPE_STUDENT_CONNECTION_H
#define HEAPSCOPE_STUDENT_CONNECTION_H

#include "program.h"

/* A zeroed Connection is closed. */
typedef struct {
    Child child;
    uint64_t patience;
    Text outgoing; /* add commands here */
    size_t sent;
    ARRAY(unsigned char) incoming;
    size_t taken;
} Connection;

typedef struct {
    MessageKind kind;
    const unsigned char *bytes; /* good until the next message */
    size_t size;
} Message;

typedef enum { HEARD_MESSAGE, HEARD_END, HEARD_NOTHING, HEARD_INTERRUPT } Heard;

/* Starts the driver and sends its Setup. */
bool connection_open(Connection *connection, const AllocatorProgram *program, Error *error);

/* Returns the driver's wait status. */
int connection_close(Connection *connection);

/* Sends as much of what is outgoing as can go without waiting. */
void connection_send(Connection *connection);

/* Sends what is outgoing while it waits. It hears nothing if the driver outlasts its patience and
 * does not even say so. */
Heard connection_listen(Connection *connection, Message *message, const Progress *progress);

#endif
