// Shows one step of a course page at a time. heapscope has drawn them all already.
"use strict";

const main = document.querySelector("main");
const [back, slider, next, rest] =
    ["back", "slider", "next", "rest"].map(id => document.getElementById(id));
const first = Number(slider.min);
let steps = Array.from(main.children, section => section.outerHTML);

function show(number) {
    slider.value = number; // which keeps it in range
    const at = slider.valueAsNumber - first;
    main.innerHTML = steps[at];
    back.disabled = at === 0;
    next.disabled = at === steps.length - 1;
}

function move(distance) {
    show(slider.valueAsNumber + distance);
}

function showLinkedStep() {
    show(Number(location.hash.slice(1)) || first);
}

function onKey(event) {
    const distance =
        {ArrowLeft: -1, ArrowRight: 1, Home: -steps.length, End: steps.length}[event.key];
    if (distance && !event.altKey && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        move(distance);
    }
}

async function unpack(base64) {
    const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const html = await new Response(stream).text();
    return html.split("</section>\n").slice(0, -1).map(step => step + "</section>");
}

async function start() {
    main.innerHTML = steps[0];
    if (rest && window.DecompressionStream) {
        rest.hidden = true;
        steps = steps.concat(await unpack(rest.dataset.steps));
    }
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

start();
