#include "keys.h"

#include <curses.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "heapscope/base/array.h"
#include "mouse.h"
#include "signals.h"

#include <term.h> /* last: it makes macros of plain words, such as lines */

/* The rest of a sequence follows its Escape sooner than any finger could. */
enum { SEQUENCE_GAP = 30 }; /* milliseconds */

static const struct {
    int press, curses_code;
    const char *capability;
} NAMED[] = {
    {PRESS_UP, KEY_UP, "kcuu1"},
    {PRESS_DOWN, KEY_DOWN, "kcud1"},
    {PRESS_LEFT, KEY_LEFT, "kcub1"},
    {PRESS_RIGHT, KEY_RIGHT, "kcuf1"},
    {PRESS_HOME, KEY_HOME, "khome"},
    {PRESS_END, KEY_END, "kend"},
    {PRESS_PAGE_UP, KEY_PPAGE, "kpp"},
    {PRESS_PAGE_DOWN, KEY_NPAGE, "knp"},
    {PRESS_F1, KEY_F(1), "kf1"},
    /* What a VT220 has in the place of Home and End. */
    {PRESS_HOME, KEY_FIND, "kfnd"},
    {PRESS_END, KEY_SELECT, "kslt"},
};

/* Each sequence that is added to those of $TERM gets a code of its own, far above curses' codes, so
 * that keybound() can tell which one came. */
enum { FIRST_ADDED = 0x4000 };

static struct {
    int added[64]; /* the press of each */
    int added_count;
    int next_code; /* taken from curses by key_wait, or ERR */
} keys;

static void add_sequence(const char *sequence, int press)
{
    if (keys.added_count < (int)COUNT_OF(keys.added) && key_defined(sequence) == 0 &&
        define_key(sequence, FIRST_ADDED + keys.added_count) == OK)
        keys.added[keys.added_count++] = press;
}

/* terminfo gives a cursor key as ESC O x, which is for keypad mode. Outside it, that is ESC [ x. */
static void add_keys_of_current_terminal(void)
{
    for (size_t i = 0; i < COUNT_OF(NAMED); i++) {
        const char *sequence = tigetstr(NAMED[i].capability);
        if (!sequence || sequence[0] != PRESS_ESCAPE)
            continue;
        add_sequence(sequence, NAMED[i].press);
        if (sequence[1] == 'O' && NAMED[i].press != PRESS_F1)
            add_sequence((const char[]){PRESS_ESCAPE, '[', sequence[2], 0}, NAMED[i].press);
    }
}

/* $TERM is often untrue: PuTTY and many a tmux say xterm, and send another terminal's Home. */
static void add_keys_of_common_terminals(void)
{
    static const char *const names[] = {"xterm", "linux", "rxvt"};
    TERMINAL *const ours = cur_term;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        int problem;
        if (setupterm(names[i], STDOUT_FILENO, &problem) == OK)
            add_keys_of_current_terminal();
        TERMINAL *const other = set_curterm(ours);
        if (other != ours)
            del_curterm(other);
    }
}

void keys_open(void)
{
    keys.added_count = 0;
    keys.next_code = ERR;
    if (!getenv("ESCDELAY"))
        set_escdelay(SEQUENCE_GAP);
    add_sequence("\033[200~", PRESS_PASTE_START);
    add_sequence("\033[201~", PRESS_PASTE_END);
    add_keys_of_current_terminal();
    add_keys_of_common_terminals();
}

static int read_code(int milliseconds)
{
    const int taken = keys.next_code;
    keys.next_code = ERR;
    timeout(milliseconds);
    return taken != ERR ? taken : getch();
}

bool key_wait(double seconds)
{
    /* curses may have read further than the key that it last returned. */
    keys.next_code = read_code(0);
    if (keys.next_code != ERR || mouse_has_event())
        return !signals_are_pending();
    return signals_wait_for_input(seconds);
}

static int press_of(int code)
{
    if (code >= FIRST_ADDED)
        return keys.added[code - FIRST_ADDED];
    for (size_t i = 0; i < COUNT_OF(NAMED); i++)
        if (NAMED[i].curses_code == code)
            return NAMED[i].press;
    return PRESS_OTHER;
}

/* Adds the bytes that curses made `code` of. */
static void add_bytes(Key *key, int code)
{
    char *sequence = code >= KEY_MIN ? keybound(code, 0) : NULL;
    const size_t length = sequence ? strlen(sequence) : code < KEY_MIN;
    if (key->length + length < sizeof key->bytes) {
        memcpy(key->bytes + key->length, sequence ? sequence : &(char){(char)code}, length);
        key->length += length;
    }
    free(sequence);
}

/* Returns the code that it has added, or ERR if the sequence is over. */
static int read_more(Key *key)
{
    const int code = read_code(get_escdelay());
    if (code == KEY_MOUSE || press_of(code) == PRESS_PASTE_START ||
        press_of(code) == PRESS_PASTE_END) {
        keys.next_code = code;
        return ERR;
    }
    if (code != ERR)
        add_bytes(key, code);
    return code;
}

/* Escape alone, Alt with a key, or a sequence that terminfo lacks, which is read to its end so that
 * no part of it is taken for typing. */
static void read_after_escape(Key *key)
{
    int code = read_more(key);
    if (code == ERR || code == PRESS_ESCAPE)
        return;
    key->code = PRESS_OTHER;
    if (code != '[' && code != 'O')
        return;
    do /* numbers, and then one byte that is none; rxvt ends some with $ */
        code = read_more(key);
    while (code >= '0' && code <= '?');
    for (size_t missing = mouse_bytes_after(key); missing > 0; missing--)
        read_more(key);
    mouse_decode_stray_report(key);
}

Key key_read(void)
{
    if (mouse_has_event())
        return mouse_next_event();
    errno = 0;
    const int code = read_code(0);
    if (code == ERR)
        return (Key){.code = errno == EIO || !isatty(STDIN_FILENO) ? PRESS_HANGUP : PRESS_IGNORED};
    if (code == KEY_MOUSE)
        return mouse_next_event();
    Key key = {.code = press_of(code)};
    add_bytes(&key, code);
    if (key.code == PRESS_OTHER && key.length <= 1) /* curses has a name for Backspace, too */
        key.code = key.length ? (unsigned char)key.bytes[0] : PRESS_IGNORED;
    if (code == PRESS_ESCAPE)
        read_after_escape(&key);
    return key;
}
