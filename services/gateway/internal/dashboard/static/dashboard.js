// This script keeps a page current, and lets a form with files be answered without
// leaving the page. Every page also works without it.
//
// It renders nothing itself. It fetches a whole page from the server, and makes the
// element #page match it. The templates steer it through these attributes:
//
//   data-stream    on #page: the address of the events that say when to fetch again
//   data-busy      on #page: keep fetching, without waiting for an event
//   data-in-place  on a form: post it in the background, so that it keeps its files
//   data-reveal    on a table's cell: scroll to it when the page opens
"use strict";

const page = document.getElementById("page");
const connection = document.getElementById("connection");

// These pauses are in milliseconds.
const pauseBetweenFetches = 700;
const pauseAfterFailure = 3000;
const pauseBeforeReconnect = 5000;

function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

// showConnection sets the text in the top bar. The state is "on", "off" or "".
function showConnection(state, text) {
  // A screen reader announces every change, so the text stays while the state does.
  if (connection.className === state) return;
  connection.className = state;
  connection.textContent = text;
}

// Updating the page

// editedForms holds the forms in which the user has typed. Updates leave them alone.
const editedForms = new WeakSet();

// showPage makes the page match the one in a response. It throws if there is none.
async function showPage(response) {
  const freshDocument = new DOMParser().parseFromString(await response.text(), "text/html");
  const freshPage = freshDocument.getElementById("page");
  if (!freshPage) throw new Error("the answer is not a page");

  const focused = document.activeElement;
  updateNode(page, freshPage);
  // An element loses the focus when it is moved.
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}

// updateNode makes a node equal to a fresh one. It keeps the elements that both have,
// and with them the focus, the scrolling, the chosen files and what has been typed.
function updateNode(node, fresh) {
  if (node.isEqualNode(fresh) || editedForms.has(node)) return;
  if (node.nodeType !== Node.ELEMENT_NODE) {
    node.nodeValue = fresh.nodeValue;
    return;
  }
  updateAttributes(node, fresh);
  if (node.nodeName === "TEXTAREA") node.value = fresh.defaultValue;
  updateChildren(node, fresh);
}

function updateAttributes(element, fresh) {
  for (const name of element.getAttributeNames()) {
    // A details element that the user has opened stays open.
    if (name !== "open" && !fresh.hasAttribute(name)) element.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
}

function updateChildren(element, fresh) {
  // Pair each fresh child with the first old child that has its key, if one is left.
  const unpaired = childrenByKey(element);
  const pairs = [...fresh.childNodes].map((freshChild) => {
    const oldChild = unpaired.get(keyOf(freshChild))?.shift();
    return { oldChild, freshChild };
  });
  for (const child of [...unpaired.values()].flat()) child.remove();

  // Put the children in order, moving only those that are out of place.
  let next = element.firstChild;
  for (const { oldChild, freshChild } of pairs) {
    if (!oldChild) {
      element.insertBefore(freshChild, next);
      continue;
    }
    if (oldChild === next) {
      next = next.nextSibling;
    } else {
      element.insertBefore(oldChild, next);
    }
    updateNode(oldChild, freshChild);
  }
}

// childrenByKey maps each key to the children that have it, in their order.
function childrenByKey(element) {
  const children = new Map();
  for (const child of element.childNodes) {
    const key = keyOf(child);
    if (!children.has(key)) children.set(key, []);
    children.get(key).push(child);
  }
  return children;
}

// keyOf returns a node's tag name and id. Two nodes with one key count as the same.
function keyOf(node) {
  const id = node.getAttribute?.("id") ?? ""; // a text node has no attributes
  return node.nodeName + "#" + id;
}

// Following the server's events

let stream = null; // the EventSource, or null while the page follows no events
let stale = false; // an event has come, or a fetch has failed, since the last fetch began
let refreshing = false; // the loop in refresh is running
let fetching = null; // the AbortController of the latest fetch

// listen connects to the page's stream of events, and drops any earlier connection.
// A browser has only six connections to a server, so a hidden page does without one.
function listen() {
  stream?.close();
  stream = null;
  if (document.hidden || !page.dataset.stream) return;

  const source = new EventSource(page.dataset.stream);
  stream = source;
  source.onmessage = refresh;
  source.onerror = () => {
    showConnection("off", "Not updating");
    // The browser reconnects by itself, unless it has given the stream up.
    if (source.readyState !== EventSource.CLOSED) return;
    setTimeout(() => {
      if (stream === source) listen();
    }, pauseBeforeReconnect);
  };
}

// refresh fetches the page until it is current. However many events come, it sends
// one request at a time, with a pause after each.
async function refresh() {
  stale = true;
  if (refreshing) return;
  refreshing = true;
  while (stream && (stale || "busy" in page.dataset)) {
    stale = false;
    try {
      await fetchPage();
    } catch {
      if (!stream) break; // the page is being left, or is hidden
      showConnection("off", "Not updating");
      stale = true;
      await pause(pauseAfterFailure);
    }
    await pause(pauseBetweenFetches);
  }
  refreshing = false;
}

// fetchPage fetches the page once and shows it. It throws if that fails.
async function fetchPage() {
  fetching = new AbortController();
  const response = await fetch(location.href, { signal: fetching.signal });
  if (response.redirected) {
    showConnection("off", "Signed out");
    return;
  }
  // An error does not replace a good page, but it may replace an earlier error.
  const showsError = document.getElementById("failure") !== null;
  if (!response.ok && !showsError) throw new Error(response.statusText);
  // The page may have stopped following events while the request was under way.
  if (!stream) return;
  await showPage(response);
  showConnection("on", "Live");
}

// Forms

// submissions counts the forms posted in place, so that only the last one's answer is shown.
let submissions = 0;

// submitInPlace posts a form that has data-in-place, and shows the answer on the
// present page. The form thus keeps its chosen files between a preview and the import.
async function submitInPlace(event) {
  const form = event.target;
  if (!("inPlace" in form.dataset)) return;
  event.preventDefault();
  submissions++;
  const submission = submissions;
  const body = new FormData(form, event.submitter);

  // Stop following events, since fetching the page's address would wipe out the answer.
  delete page.dataset.stream;
  listen();
  showConnection("", "");

  form.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    if (submission !== submissions) return;
    if (response.redirected) {
      location.assign(response.url);
      return;
    }
    editedForms.delete(form);
    await showPage(response);
    const answer = document.getElementById("problem") ?? document.getElementById("outcome");
    answer?.focus();
  } catch {
    showConnection("off", "The form could not be sent");
  } finally {
    if (submission === submissions) form.removeAttribute("aria-busy");
  }
}

// stopOnLeaving stops following events once a form is sent that leads to another page.
// Its action may take this page's address away, as renaming or deleting a plan does.
function stopOnLeaving(event) {
  if (event.defaultPrevented || event.target.method !== "post") return;
  stream?.close();
  stream = null;
  fetching?.abort();
}

// noteEdit protects a form from updates once the user has changed one of its fields.
function noteEdit(event) {
  const form = event.target.form;
  if (!form) return;
  editedForms.add(form);
  // A preview no longer holds once its form has changed, so it cannot be confirmed.
  if ("inPlace" in form.dataset) document.getElementById("confirm")?.setAttribute("disabled", "");
}

// Starting up

// revealCells scrolls each wide table so that its marked cell is a third of the way in.
function revealCells() {
  for (const cell of document.querySelectorAll("[data-reveal]")) {
    const frame = cell.closest(".scroll");
    frame.scrollLeft = cell.offsetLeft - frame.clientWidth / 3;
  }
}

document.addEventListener("visibilitychange", listen);
document.addEventListener("input", noteEdit);
document.addEventListener("submit", submitInPlace);
document.addEventListener("submit", stopOnLeaving);
listen();
revealCells();
