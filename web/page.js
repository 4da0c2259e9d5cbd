// Shows one step of a course page at a time. heapscope has drawn them all already.
"use strict";

const main = document.querySelector("main");
const [back, slider, next, rest] =
    ["back", "slider", "next", "rest"].map(id => document.getElementById(id));
const first = Number(slider.min);
const steps = Array.from(main.children, section => section.outerHTML);

/** @param {number} number */
function show(number) {
    slider.value = number; // which keeps it in range
    const at = slider.valueAsNumber - first;
    main.innerHTML = steps[at];
    back.disabled = at === 0;
    next.disabled = at === steps.length - 1;
}

/** @param {number} distance */
function move(distance) {
    show(slider.valueAsNumber + distance);
}

function showLinkedStep() {
    show(Number(location.hash.slice(1)) || first);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
    const Enter = event.target.tagName === "BUTTON" ? 0 : 1; // a button takes it for itself
    const distance =
        {ArrowLeft: -1, ArrowRight: 1, Enter, Home: -steps.length, End: steps.length}[event.key];
    if (distance && !event.altKey && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        move(distance);
    }
}

/** @param {string} base64  @returns {Promise<string[]>} */
async function unpack(base64) {
    const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const html = await new Response(stream).text();
    return html.split("</section>\n").slice(0, -1).map(step => step + "</section>");
}

function start() {
    slider.max = first + steps.length - 1;
    back.onclick = () => move(-1);
    next.onclick = () => move(1);
    slider.oninput = window.onafterprint = () => move(0);
    window.onkeydown = onKey;
    window.onhashchange = showLinkedStep;
    window.onbeforeprint = () => { main.innerHTML = steps.join(""); };
    showLinkedStep();
    document.querySelector("nav").hidden = false;
}

main.innerHTML = steps[0];
if (rest && window.DecompressionStream) {
    unpack(rest.dataset.steps).then(more => {
        steps.push(...more);
        rest.remove();
        start();
    });
} else {
    start();
}
