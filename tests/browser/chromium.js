// One tab of a headless Chromium, driven through the DevTools protocol over a pipe.
"use strict";

const {spawn} = require("node:child_process");
const {EventEmitter, once} = require("node:events");
const {pathToFileURL} = require("node:url");

const FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe",
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []), // it will not start as root otherwise
];

class Tab extends EventEmitter {
    /** @param {string} profile an empty folder */
    constructor(profile) {
        super();
        this.sent = 0;
        const flags = [...FLAGS, `--user-data-dir=${profile}`];
        this.browser = spawn(process.env.CHROMIUM || "chromium", flags,
            {stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"]});
        let unread = "";
        this.browser.stdio[4].setEncoding("utf8").on("data", data => {
            const messages = (unread + data).split("\0");
            unread = messages.pop();
            for (const message of messages.map(text => JSON.parse(text)))
                this.emit(message.method || `reply ${message.id}`, message);
        });
    }

    /** @param {string} method  @param {object} [params]  @returns {Promise<any>} */
    async send(method, params) {
        const message = {id: ++this.sent, method, params, sessionId: this.sessionId};
        this.browser.stdio[3].write(JSON.stringify(message) + "\0");
        const [reply] = await once(this, `reply ${message.id}`);
        if (reply.error)
            throw new Error(`${method}: ${reply.error.message}`);
        return reply.result;
    }

    async start() {
        const {targetId} = await this.send("Target.createTarget", {url: "about:blank"});
        const attached = await this.send("Target.attachToTarget", {targetId, flatten: true});
        this.sessionId = attached.sessionId;
        for (const domain of ["Page", "Runtime", "Network", "Log"])
            await this.send(`${domain}.enable`);
    }

    async close() {
        this.sessionId = undefined;
        await Promise.all([once(this.browser, "exit"), this.send("Browser.close")]);
    }

    /** @param {string} path  @param {{width?: number, scheme?: string, hash?: string}} [options] */
    async open(path, {width = 1200, scheme = "light", hash = ""} = {}) {
        await this.send("Emulation.setDeviceMetricsOverride",
            {width, height: 800, deviceScaleFactor: 1, mobile: width < 600});
        await this.send("Emulation.setEmulatedMedia",
            {media: "screen", features: [{name: "prefers-color-scheme", value: scheme}]});
        for (const url of ["about:blank", pathToFileURL(path) + hash])
            await Promise.all([once(this, "Page.loadEventFired"),
                this.send("Page.navigate", {url})]);
    }

    /** Runs a function in the page. @param {Function} code  @param {any} [argument] */
    async run(code, argument) {
        const expression = `(${code})(${JSON.stringify(argument)})`;
        const {result, exceptionDetails} = await this.send("Runtime.evaluate",
            {expression, awaitPromise: true, returnByValue: true});
        if (exceptionDetails)
            throw new Error(result.description);
        return result.value;
    }

    /** @param {string} key */
    async press(key) {
        const windowsVirtualKeyCode = {End: 35, Home: 36, ArrowLeft: 37, ArrowRight: 39}[key];
        for (const type of ["rawKeyDown", "keyUp"])
            await this.send("Input.dispatchKeyEvent", {type, key, windowsVirtualKeyCode});
    }

    /** In the middle of an element. @param {string} selector */
    async click(selector) {
        const box = await this.run(
            wanted => document.querySelector(wanted).getBoundingClientRect().toJSON(), selector);
        const place = {x: box.x + box.width / 2, y: box.y + box.height / 2};
        for (const type of ["mousePressed", "mouseReleased"])
            await this.send("Input.dispatchMouseEvent",
                {type, ...place, button: "left", clickCount: 1});
    }
}

module.exports = {Tab};
