# Turns screens that tmux has captured with their colours into one SVG that shows them in turn.
# Takes the variables columns, lines and seconds. Run it in the C locale: it reads UTF-8 as bytes.

function rgb(colour,    levels) {
    if (colour >= 232)
        return sprintf("#%06x", (8 + 10 * (colour - 232)) * 65793)
    split("00 5f 87 af d7 ff", levels, " ")
    colour -= 16
    return "#" levels[int(colour / 36) + 1] levels[int(colour / 6) % 6 + 1] levels[colour % 6 + 1]
}

function apply_codes(list,    codes, count, i) {
    count = split(list == "" ? "0" : list, codes, ";")
    for (i = 1; i <= count; i++) {
        if (codes[i] == 0 || codes[i] == 39) ink = INK
        if (codes[i] == 0 || codes[i] == 49) paper = ""
        if (codes[i] == 0 || codes[i] == 22) bold = 0
        if (codes[i] == 1) bold = 1
        if (codes[i] == 38) ink = rgb(codes[i += 2])
        else if (codes[i] == 48) paper = rgb(codes[i += 2])
    }
}

# Lines are drawn, not set in type, so that they join in any font.
function add_stroke(character, x,    arms, path) {
    arms = ARMS[character]
    x = x * WIDTH + WIDTH / 2
    if (arms ~ /e/) path = "M" (x - WIDTH / 2 + 0.5) " 0v" HEIGHT
    if (arms ~ /u/) path = path "M" x " 0v" (HEIGHT / 2)
    if (arms ~ /d/) path = path "M" x " " (HEIGHT / 2) "v" (HEIGHT / 2)
    if (arms ~ /l/) path = path "M" x " " (HEIGHT / 2) "h-" (WIDTH / 2)
    if (arms ~ /r/) path = path "M" x " " (HEIGHT / 2) "h" (WIDTH / 2)
    if (character == "─" && x == stroke_end + WIDTH) path = "h" WIDTH
    stroke_end = character == "─" ? x : -2 * WIDTH
    return path
}

function escaped(character) {
    return character == "<" ? "&lt;" : character == ">" ? "&gt;" : character == "&" ? "&amp;" : character
}

# Characters of one style, from `column` on, which it moves past them.
function run_of(text,    start, character, words, places, strokes, svg) {
    start = column
    stroke_end = -2 * WIDTH
    for (; match(text, /^.[\200-\277]*/); column++) {
        character = substr(text, 1, RLENGTH)
        text = substr(text, RLENGTH + 1)
        if (character in ARMS) {
            strokes = strokes add_stroke(character, column)
        } else if (character != " " && ink != paper) {
            words = words escaped(character)
            places = places (places == "" ? "" : " ") column * WIDTH
        }
    }
    if (paper != "" && column > start)
        svg = sprintf("<path d=\"M%d 0H%dv%dH%dz\" fill=\"%s\"/>", start * WIDTH, column * WIDTH,
                      HEIGHT, start * WIDTH, paper)
    if (strokes != "")
        svg = svg "<path d=\"" strokes "\" stroke=\"" ink "\" stroke-width=\"" (bold ? 2 : 1) "\"/>"
    if (words != "")
        svg = svg "<text x=\"" places "\" y=\"15\" fill=\"" ink "\"" \
            (bold ? " font-weight=\"bold\"" : "") ">" words "</text>"
    return svg
}

BEGIN {
    WIDTH = 10; HEIGHT = 20; ink = INK = "#e4e4e4"
    count = split("─ lr │ ud ┌ dr ┐ dl └ ur ┘ ul ╭ dr ╮ dl ╰ ur ╯ ul ├ udr ┤ udl ┬ dlr ┴ ulr ┼ udlr ▏ e",
                  pairs, " ")
    for (i = 1; i < count; i += 2)
        ARMS[pairs[i]] = pairs[i + 1]
}

# A line that comes again is written once.
{
    count = split($0, pieces, "\033")
    column = 0
    row = run_of(pieces[1])
    for (i = 2; i <= count; i++) {
        apply_codes(substr(pieces[i], 2, index(pieces[i], "m") - 2))
        row = row run_of(substr(pieces[i], index(pieces[i], "m") + 1))
    }
    if (!(row in ids)) {
        ids[row] = NR
        rows = rows "<g id=\"r" NR "\">" row "</g>\n"
    }
    uses = uses "<use href=\"#r" ids[row] "\" y=\"" (NR - 1) * HEIGHT "\"/>" (NR % lines ? "" : "\n")
}

END {
    printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" font-size=\"16\" ",
        columns * WIDTH, lines * HEIGHT
    printf "viewBox=\"0 0 %d %d\" shape-rendering=\"crispEdges\" ", columns * WIDTH, lines * HEIGHT
    print "font-family=\"Menlo, Consolas, 'DejaVu Sans Mono', monospace\">"
    printf "<style>@keyframes turn{to{transform:translateY(-%dpx)}}", NR * HEIGHT
    printf "#frames{animation:turn %gs steps(%d) infinite}</style>\n", seconds * NR / lines, NR / lines
    printf "<defs>\n%s</defs>\n", rows
    print "<rect width=\"100%\" height=\"100%\" fill=\"#121212\"/>"
    printf "<g id=\"frames\">\n%s</g>\n</svg>\n", uses
}
