// Keeps a page current, and lets forms with files answer in place. Every page
// works without it.
"use strict";

const page = document.getElementById("page");
const connection = document.getElementById("connection");
const edited = new WeakSet();

// morph makes a node equal to a fresh one, and keeps the elements that both have:
// with them stay focus, scrolling, chosen files and what has been typed.
function morph(node, fresh) {
  if (node.isEqualNode(fresh) || edited.has(node)) return;
  if (node.nodeType !== Node.ELEMENT_NODE) {
    node.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of node.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  if (node.nodeName === "TEXTAREA") node.value = fresh.defaultValue;
  morphChildren(node, fresh);
}

function morphChildren(node, fresh) {
  const keyOf = (child) => child.nodeName + "#" + (child.getAttribute?.("id") ?? "");
  const spare = new Map();
  for (const child of node.childNodes) {
    if (!spare.has(keyOf(child))) spare.set(keyOf(child), []);
    spare.get(keyOf(child)).push(child);
  }
  const pairs = [...fresh.childNodes].map((child) => [spare.get(keyOf(child))?.shift(), child]);
  for (const child of [...spare.values()].flat()) child.remove();
  let cursor = node.firstChild;
  for (const [kept, child] of pairs) {
    if (kept && kept === cursor) cursor = cursor.nextSibling;
    else node.insertBefore(kept ?? child, cursor);
    if (kept) morph(kept, child);
  }
}

async function show(response) {
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("page");
  if (!fresh) throw new Error("the answer is not a page");
  const focused = document.activeElement;
  morph(page, fresh);
  if (focused !== document.activeElement) focused.focus({ preventScroll: true }); // it was moved
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function report(state, text) {
  if (connection.className === state) return;
  connection.className = state;
  connection.textContent = text;
}

// refresh fetches the page again: one request at a time, with a pause between.
let stream, stale, refreshing;
async function refresh() {
  stale = true;
  if (refreshing) return;
  refreshing = true;
  while (stream && (stale || "busy" in page.dataset)) {
    stale = false;
    try {
      const response = await fetch(location.href);
      if (response.redirected) report("off", "Signed out");
      else if (!response.ok && !document.getElementById("failure")) throw new Error(response.statusText);
      else if (stream) await show(response).then(() => report("on", "Live"));
    } catch {
      report("off", "Not updating");
      stale = true;
      await pause(3000);
    }
    await pause(700);
  }
  refreshing = false;
}

// A browser has only six connections to a server, so a hidden page gives its own up.
function listen() {
  stream?.close();
  stream = null;
  if (document.hidden || !page.dataset.stream) return;
  const source = (stream = new EventSource(page.dataset.stream));
  source.onmessage = refresh;
  source.onerror = () => {
    report("off", "Not updating");
    if (source.readyState === EventSource.CLOSED) setTimeout(() => stream === source && listen(), 5000);
  };
}
document.addEventListener("visibilitychange", listen);
listen();

document.addEventListener("input", ({ target }) => target.form && edited.add(target.form));

// A form marked data-in-place keeps its chosen files between a preview and the import.
let submissions = 0;
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!("inPlace" in form.dataset)) return;
  event.preventDefault();
  const submission = ++submissions;
  const body = new FormData(form, event.submitter);
  delete page.dataset.stream; // the page will no longer be what its address gives
  listen();
  report("", "");
  form.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    if (submission !== submissions) return;
    if (response.redirected) return location.assign(response.url);
    edited.delete(form);
    await show(response);
    (document.getElementById("problem") ?? document.getElementById("outcome"))?.focus();
  } catch {
    report("off", "The form could not be sent");
  } finally {
    if (submission === submissions) form.removeAttribute("aria-busy");
  }
});

// A preview no longer holds once its form has changed.
document.addEventListener("input", ({ target }) => {
  if (target.form && "inPlace" in target.form.dataset) document.getElementById("confirm")?.setAttribute("disabled", "");
});

// A wide table starts at the cell that matters.
for (const cell of document.querySelectorAll("[data-reveal]")) {
  const frame = cell.closest(".scroll");
  frame.scrollLeft = cell.offsetLeft - frame.clientWidth / 3;
}
