#include "keys.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

#include "heapscope/base/array.h"

/* The rest of a sequence follows its Escape sooner than any finger could. */
enum { SEQUENCE_GAP = 30 }; /* milliseconds */

static bool read_byte(Key *key)
{
    return key->length + 1 < sizeof key->bytes &&
           read(STDIN_FILENO, &key->bytes[key->length], 1) == 1 && ++key->length;
}

static bool read_next_of_sequence(Key *key)
{
    int ready;
    do { /* select, because macOS cannot poll /dev/tty */
        fd_set input;
        FD_ZERO(&input);
        FD_SET(STDIN_FILENO, &input);
        ready = select(STDIN_FILENO + 1, &input, NULL, NULL,
                       &(struct timeval){.tv_usec = SEQUENCE_GAP * 1000});
    } while (ready < 0 && errno == EINTR);
    return ready > 0 && read_byte(key);
}

static void read_sequence(Key *key)
{
    if (!read_next_of_sequence(key) || (key->bytes[1] != '[' && key->bytes[1] != 'O'))
        return;
    /* It ends with a letter or ~. The Linux console puts a second [ before its function keys. */
    while (read_next_of_sequence(key) &&
           (key->bytes[key->length - 1] < '@' || (key->length == 3 && key->bytes[2] == '[')))
        continue;
}

static int decode_mouse(Key *key)
{
    enum { LEFT_BUTTON = 0, WHEEL_UP = 64, WHEEL_DOWN = 65 };
    int button;
    char action;
    if (sscanf(key->bytes, "\033[<%3d;%4d;%4d%c", &button, &key->x, &key->y, &action) != 4 ||
        action != 'M')
        return PRESS_IGNORED;
    key->x--;
    key->y--;
    return button == LEFT_BUTTON  ? PRESS_CLICK
           : button == WHEEL_UP   ? PRESS_WHEEL_UP
           : button == WHEEL_DOWN ? PRESS_WHEEL_DOWN
                                  : PRESS_IGNORED;
}

static int decode(Key *key)
{
    static const struct {
        const char *tail;
        int code;
    } known[] = {
        {"[A", PRESS_UP},           {"OA", PRESS_UP},
        {"[B", PRESS_DOWN},         {"OB", PRESS_DOWN},
        {"[C", PRESS_RIGHT},        {"OC", PRESS_RIGHT},
        {"[D", PRESS_LEFT},         {"OD", PRESS_LEFT},
        {"[H", PRESS_HOME},         {"OH", PRESS_HOME},
        {"[1~", PRESS_HOME},        {"[F", PRESS_END},
        {"OF", PRESS_END},          {"[4~", PRESS_END},
        {"[5~", PRESS_PAGE_UP},     {"[6~", PRESS_PAGE_DOWN},
        {"OP", PRESS_F1},           {"[11~", PRESS_F1},
        {"[[A", PRESS_F1},          {"[200~", PRESS_PASTE_START},
        {"[201~", PRESS_PASTE_END}, {"\033", PRESS_ESCAPE},
    };
    if (key->length == 1)
        return (unsigned char)key->bytes[0];
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strcmp(key->bytes + 1, known[i].tail) == 0)
            return known[i].code;
    return key->bytes[2] == '<' ? decode_mouse(key) : PRESS_OTHER;
}

Key key_read(void)
{
    Key key = {0};
    errno = 0;
    if (!read_byte(&key))
        return (Key){.code = errno == EINTR ? PRESS_IGNORED : PRESS_HANGUP};
    if (key.bytes[0] == PRESS_ESCAPE)
        read_sequence(&key);
    key.code = decode(&key);
    return key;
}
