#define NCURSES_WIDECHAR 1

#include "terminal.h"

#include <curses.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "heapscope/base/array.h"
#include "heapscope/base/utf8.h"
#include "heapscope/tui/tui.h"
#include "mouse.h"
#include "signals.h"

#include <term.h> /* last: it makes macros of plain words, such as lines */

/* Modes that most terminfo entries lack. A terminal without them ignores the request. */
#define MARK_PASTES "\033[?2004"
#define REPORT_FAR_CLICKS "\033[?1006" /* the old form of report ends at column 223 */

/* There is one terminal, and curses keeps its own state for it in the same way. */
static SCREEN *screen;
static bool in_colour, has_pointer;

bool tui_is_possible(void)
{
    int problem;
    if (setupterm(NULL, STDOUT_FILENO, &problem) != OK)
        return false;
    const bool moves_cursor = cursor_address != NULL;
    del_curterm(cur_term);
    return moves_cursor;
}

static void send_to_terminal(const char *codes)
{
    fputs(codes, stdout);
    fflush(stdout);
}

/* curses names keys only with keypad(), which also has the arrows send other bytes than they do at
 * a shell. That part is undone, since an inputrc names those of the shell. */
static void set_input_modes(void)
{
    refresh();
    keypad(stdscr, TRUE);
    if (keypad_local)
        putp(keypad_local);
    send_to_terminal(has_pointer ? MARK_PASTES "h" REPORT_FAR_CLICKS "h" : MARK_PASTES "h");
}

static void leave(void)
{
    send_to_terminal(MARK_PASTES "l" REPORT_FAR_CLICKS "l");
    endwin();
}

/* Not safe in a signal handler, but the process is lost anyway, and the user's terminal need not
 * be. */
static void on_fatal_signal(int number)
{
    terminal_close();
    raise(number);
}

static void catch_fatal_signals(void)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};
    struct sigaction action = {0};
    action.sa_handler = on_fatal_signal;
    action.sa_flags = (int)SA_RESETHAND;
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        sigaction(fatal[i], &action, NULL);
}

static void make_palette(void)
{
    in_colour = !colour_is_unwanted() && has_colors() && start_color() == OK &&
                use_default_colors() == OK && COLOR_PAIRS > STYLE_COUNT;
    for (short style = 1; in_colour && style < STYLE_COUNT; style++) {
        const Look *look = style_look((Style)style);
        const Colours colours = COLORS == 256 ? look->rich : look->basic;
        init_pair(style, colours.foreground, colours.background);
    }
}

static bool ask_size(struct winsize *size)
{
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, size) == 0 && size->ws_row > 0 && size->ws_col > 0;
}

static void adopt_size(void)
{
    struct winsize size;
    if (ask_size(&size))
        resize_term(size.ws_row, size.ws_col);
    terminal_distrust();
}

void terminal_open(void)
{
    signals_catch(); /* first, so that curses installs no handlers of its own */
    catch_fatal_signals();
    /* $LINES and $COLUMNS go stale, so they count only where the terminal does not know its size.
     */
    use_env(!ask_size(&(struct winsize){0}));
    screen = newterm(NULL, stdout, stdin);
    cbreak();
    noecho();
    nonl();
    typeahead(-1);
    make_palette();
    keys_open();
    has_pointer = mouse_open();
    adopt_size();
    set_input_modes();
}

void terminal_close(void)
{
    if (!screen)
        return;
    SCREEN *closing = screen;
    screen = NULL;
    leave();
    delscreen(closing);
}

void terminal_handle_signals(void)
{
    const bool suspends = signals_take(SIGNAL_SUSPEND);
    if (suspends) {
        leave();
        signals_suspend();
        set_input_modes();
    }
    if (signals_take(SIGNAL_RESIZE) || suspends)
        adopt_size();
}

/* Not COLS and LINES, which readline overwrites when it looks the terminal up. */
int terminal_width(void)
{
    return getmaxx(stdscr);
}

int terminal_height(void)
{
    return getmaxy(stdscr);
}

void terminal_distrust(void)
{
    clearok(curscr, TRUE);
}

static void show_cell(int x, int y, Cell cell, bool unicode)
{
    const Look *look = style_look(cell.style);
    /* With eight colours, bold black comes out grey. */
    const bool is_bold =
        look->bold && !(in_colour && COLORS != 256 && look->basic.foreground == COLOR_BLACK);
    const attr_t attributes = (is_bold ? A_BOLD : A_NORMAL) |
                              (!in_colour && look->reversed_without_colour ? A_REVERSE : A_NORMAL);
    const wchar_t string[] = {(wchar_t)(unicode          ? cell.character
                                        : cell.character ? ascii_for(cell.character)
                                                         : ' '),
                              0};
    cchar_t packed;
    if (string[0] &&
        setcchar(&packed, string, attributes, (short)(in_colour ? cell.style : 0), NULL) == OK)
        mvadd_wch(y, x, &packed);
}

void terminal_show(const Grid *grid, int top, int cursor_x, int cursor_y)
{
    const bool unicode = utf8_locale();
    for (int y = 0; y < grid->height; y++)
        for (int x = 0; x < grid->width; x++)
            show_cell(x, top + y, grid->cells[y * grid->width + x], unicode);
    curs_set(cursor_x >= 0);
    move(cursor_y, cursor_x < 0 ? 0 : cursor_x);
    refresh();
}
