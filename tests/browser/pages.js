// Course pages and worksheets, as a browser shows them.
"use strict";

const assert = require("node:assert/strict");
const {execFileSync} = require("node:child_process");
const fs = require("node:fs");
const {tmpdir} = require("node:os");
const {join} = require("node:path");
const {after, afterEach, before, describe, it} = require("node:test");
const {Tab} = require("./chromium");

const folder = fs.mkdtempSync(join(tmpdir(), "heapscope-browser-"));
const page = join(folder, "page.html");
const tab = new Tab(join(folder, "profile"));
const complaints = [];

/** @param {...string} words  @returns {string} */
function heapscope(...words) {
    return execFileSync(join(__dirname, "../../heapscope"), words,
        {cwd: folder, encoding: "utf8", env: {...process.env, LC_ALL: "C.UTF-8"}});
}

/** Waits until the controls show. @param {object} [options] for Tab.open */
async function openPage(options) {
    await tab.open(page, options);
    await tab.run(async () => {
        while (document.querySelector("nav").hidden)
            await new Promise(requestAnimationFrame);
    });
}

/** @param {string} selector  @returns {Promise<string>} */
function textOf(selector) {
    return tab.run(wanted => document.querySelector(wanted).innerText, selector);
}

/** @returns {Promise<{figures: number, isTooWide: boolean, smallestType: number}>} */
function measure() {
    return tab.run(() => {
        const shown = [...document.querySelectorAll("svg")].filter(svg => svg.clientWidth);
        const sizes = shown.flatMap(svg => [...svg.querySelectorAll("text")].map(
            text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a));
        return {
            figures: shown.length,
            isTooWide: document.documentElement.scrollWidth > screen.width,
            smallestType: Math.min(...sizes),
        };
    });
}

describe("in a browser", {timeout: 300000}, () => {
    before(async () => {
        await tab.start();
        tab.on("Runtime.exceptionThrown", event => complaints.push(event));
        tab.on("Log.entryAdded", event => complaints.push(event));
        tab.on("Network.requestWillBeSent", ({params: {request: {url}}}) => {
            if (!url.endsWith("/page.html"))
                complaints.push(url);
        });
    });
    afterEach(() => assert.deepEqual(complaints.splice(0), []));
    after(async () => {
        await tab.close();
        fs.rmSync(folder, {recursive: true, maxRetries: 5});
    });

    it("steps with buttons, keys and the slider", async () => {
        heapscope("export", "coalescing", "--to", "10", "-o", page);
        await openPage();
        const moves = [
            [() => tab.press("ArrowLeft"), 0], [() => tab.click("#next"), 1],
            [() => tab.press("ArrowRight"), 2], [() => tab.click("#back"), 1],
            [() => tab.click("#slider"), 5], [() => tab.press("ArrowRight"), 6],
            [() => tab.press("End"), 10], [() => tab.press("ArrowRight"), 10],
            [() => tab.press("Home"), 0],
        ];
        for (const [move, position] of moves) {
            await move();
            assert.match(await textOf("h2"), new RegExp(`^Request ${position} of`));
            assert.equal((await measure()).figures, 1);
        }
    });

    it("tells each step of a long page as the prompt does", async () => {
        heapscope("export", "recorded-sed", "--from", "100", "--to", "300", "-o", page);
        assert.match(fs.readFileSync(page, "utf8"), /data-steps=/);
        await openPage({hash: "#290"});
        for (const position of [290, 291]) {
            const told = heapscope("recorded-sed", "-c", `goto ${position}`);
            assert.equal(await textOf(".output"), told.replace(/^\[.*?\] /, "").trim());
            await tab.press("ArrowRight");
        }
        await tab.press("End");
        assert.match(await textOf("h2"), /^Request 300 of/);
    });

    it("fits a phone, in light and dark, with both heaps", async () => {
        heapscope("lesson", "lost", "-o", page);
        const backgrounds = new Set();
        for (const scheme of ["light", "dark"]) {
            await openPage({width: 360, scheme, hash: "#5"});
            const {figures, isTooWide, smallestType} = await measure();
            assert.deepEqual({figures, isTooWide}, {figures: 1, isTooWide: false});
            assert.ok(smallestType >= 8, `type of ${smallestType} pixels`);
            assert.match(await textOf(".output"), /A: y = malloc[^]*B: y = malloc/);
            backgrounds.add(await tab.run(() => getComputedStyle(document.body).backgroundColor));
        }
        assert.equal(backgrounds.size, 2);
    });

    it("prints a worksheet with each question whole on its page", async () => {
        heapscope("quiz", "--seed", "7", "--kinds", "all", "--worksheet", "-o", page);
        await tab.open(page, {width: 680}); // A4 within its margins
        await tab.send("Emulation.setEmulatedMedia", {media: "print"});
        const {figures, isTooWide, smallestType} = await measure();
        assert.deepEqual({figures, isTooWide}, {figures: 9, isTooWide: false});
        assert.ok(smallestType >= 8, `type of ${smallestType} pixels`);
        const tallest = await tab.run(() => Math.max(
            ...Array.from(document.querySelectorAll("section"), section => section.offsetHeight)));
        assert.ok(tallest < 900, `a question of ${tallest} pixels`);
    });

    it("shows a teacher's text as text", async () => {
        const words = "</section></script><i id=mine>&amp; \"x\" <!--";
        fs.writeFileSync(join(folder, "own.lesson"), `# ${words}\n\nsay ${words}\nmalloc(8)\n`);
        heapscope("lesson", "own.lesson", "-o", page);
        await openPage();
        assert.equal(await textOf("h1"), words);
        assert.equal(await textOf(".said"), words);
        assert.equal(await tab.run(() => document.title), words);
        assert.equal(await tab.run(() => document.querySelector("#mine")), null);
    });
});
