// Turns screens that tmux has captured with their colours into one SVG that shows them in turn.
// Usage: node frames-to-svg.js COLUMNS LINES SECONDS-A-FRAME <frames >screen.svg
"use strict";

/** @typedef {{ink: string, paper: string, bold: boolean}} Pen */

const WIDTH = 10, HEIGHT = 20;
/** @type {Pen} */
const PLAIN = {ink: "#e4e4e4", paper: "", bold: false};
/** @type {Record<number, Partial<Pen>>} by the code in an escape sequence */
const CHANGES = {
    0: PLAIN, 1: {bold: true}, 22: {bold: false}, 39: {ink: PLAIN.ink}, 49: {paper: ""},
};

// Lines are drawn, not set in type, so that they join in any font: up, down, left, right, edge.
/** @type {Record<string, string>} */
const ARMS = {
    "─": "lr", "│": "ud", "┌": "dr", "┐": "dl", "└": "ur", "┘": "ul", "╭": "dr", "╮": "dl",
    "╰": "ur", "╯": "ul", "├": "udr", "┤": "udl", "┬": "dlr", "┴": "ulr", "┼": "udlr", "▏": "e",
    "━": "lr", "┃": "ud", "┏": "dr", "┓": "dl", "┗": "ur", "┛": "ul",
};

/** @param {number} colour of xterm's 256, from 16 on  @returns {string} */
function rgb(colour) {
    const steps = [0, 95, 135, 175, 215, 255];
    const levels = colour >= 232
        ? Array(3).fill(8 + 10 * (colour - 232))
        : [36, 6, 1].map(place => steps[Math.floor((colour - 16) / place) % 6]);
    return "#" + levels.map(level => level.toString(16).padStart(2, "0")).join("");
}

/** @param {Pen} pen  @param {number[]} codes of one escape sequence */
function changePen(pen, codes) {
    while (codes.length) {
        const code = codes.shift();
        if (code === 38 || code === 48)
            pen[code === 38 ? "ink" : "paper"] = rgb(codes.splice(0, 2)[1]);
        Object.assign(pen, CHANGES[code]);
    }
}

/** @param {string} arms  @param {number} left  @returns {string} */
function stroke(arms, left) {
    if (arms === "lr")
        return `M${left} ${HEIGHT / 2}h${WIDTH}`;
    const middle = `M${left + WIDTH / 2} ${HEIGHT / 2}`;
    const paths = {
        u: `${middle}V0`, d: `${middle}V${HEIGHT}`, l: `${middle}H${left}`,
        r: `${middle}H${left + WIDTH}`, e: `M${left + 0.5} 0V${HEIGHT}`,
    };
    return [...arms].map(arm => paths[arm]).join("");
}

/** @param {string[]} characters  @param {number} column  @returns {string} */
function drawWords(characters, column) {
    const text = characters.map(character => ARMS[character] ? " " : character).join("");
    return [...text.matchAll(/\S+/g)].map(word => {
        const escaped = word[0].replace(/[<>&]/g, special => `&#${special.charCodeAt(0)};`);
        return `<text x="${(column + word.index) * WIDTH}" y="15">${escaped}</text>`;
    }).join("");
}

/** @param {string[]} characters  @param {number} column  @param {Pen} pen  @returns {string} */
function drawRun(characters, column, {ink, paper, bold}) {
    const strokes =
        characters.map((each, i) => stroke(ARMS[each] || "", (column + i) * WIDTH)).join("");
    const words = ink === paper ? "" : drawWords(characters, column);
    let svg = "";
    if (paper && characters.length)
        svg += `<rect x="${column * WIDTH}" width="${characters.length * WIDTH}" ` +
            `height="${HEIGHT}" fill="${paper}"/>`;
    if (strokes)
        svg += `<path d="${strokes}" stroke="${ink}" stroke-width="${bold ? 2 : 1}"/>`;
    if (words)
        svg += `<g fill="${ink}"${bold ? " font-weight=\"bold\"" : ""}>${words}</g>`;
    return svg;
}

/** @param {string} line  @param {Pen} pen which lasts from line to line  @returns {string} */
function drawLine(line, pen) {
    let column = 0;
    return line.split("\u001b[").map((piece, i) => {
        const textStart = i ? piece.indexOf("m") + 1 : 0;
        if (i)
            changePen(pen, piece.slice(0, textStart - 1).split(";").map(Number));
        const characters = [...piece.slice(textStart)];
        column += characters.length;
        return drawRun(characters, column - characters.length, pen);
    }).join("");
}

const [columns, lines, seconds] = process.argv.slice(2).map(Number);
const pen = {...PLAIN};
const captured = require("node:fs").readFileSync(0, "utf8");
const rows = captured.split("\n").slice(0, -1).map(line => drawLine(line, pen));
const distinct = [...new Set(rows)];
const [width, height, frames] = [columns * WIDTH, lines * HEIGHT, rows.length / lines];

process.stdout.write(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" \
viewBox="0 0 ${width} ${height}" shape-rendering="crispEdges" font-size="16.6" \
font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace">
<style>@keyframes turn{to{transform:translateY(-${frames * height}px)}}\
#frames{animation:turn ${seconds * frames}s steps(${frames}) infinite}</style>
<defs>
${distinct.map((row, i) => `<g id="r${i}">${row}</g>`).join("\n")}
</defs>
<rect width="100%" height="100%" fill="#121212"/>
<g id="frames">
${rows.map((row, i) => `<use href="#r${distinct.indexOf(row)}" y="${i * HEIGHT}"/>`).join("")}
</g>
</svg>
`);
