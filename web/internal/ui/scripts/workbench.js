// @ts-check
// Brings a form for code to life: a query's scopes, or a rule's preview, follow what is
// typed, and an answer comes without a new page. The server renders all that is shown,
// and the form works without this script.

/** How long typing must pause, in milliseconds, before the server is asked. */
const pause = 250;

/** A part of the page that the server renders from the form, at the address in its data-from. */
class Panel {
  #request = new AbortController();

  /**
   * @param {HTMLFormElement} form
   * @param {HTMLElement} element
   */
  constructor(form, element) {
    this.form = form;
    this.element = element;
    this.content = find(element, ".panel-content", HTMLElement);
    this.failure = find(element, ".panel-failure", HTMLElement);
  }

  get busy() {
    return this.content.ariaBusy === "true";
  }

  /**
   * Asks the server after a delay. A later call cancels this one at once, so that
   * an old answer never replaces what a newer form would show.
   * @param {number} delay in milliseconds
   */
  async refresh(delay) {
    this.#request.abort();
    const { signal } = (this.#request = new AbortController());
    this.content.ariaBusy = "true";
    await new Promise((resolve) => setTimeout(resolve, delay));
    const html = await this.#fetch(signal);
    if (signal.aborted) return;
    this.content.ariaBusy = "false";
    this.failure.hidden = html !== null;
    if (html !== null) this.#show(html);
  }

  /**
   * @param {AbortSignal} signal
   * @returns {Promise<string | null>} null if the panel did not come
   */
  async #fetch(signal) {
    const body = new URLSearchParams();
    new FormData(this.form).forEach((value, name) => body.append(name, String(value)));
    try {
      // A redirect would lead to the sign-in page.
      const response = await fetch(this.element.dataset.from ?? "", { method: "POST", body, signal, redirect: "error" });
      return response.ok ? await response.text() : null;
    } catch {
      return null;
    }
  }

  /** @param {string} html */
  #show(html) {
    const focused = this.content.contains(document.activeElement) ? document.activeElement?.id : "";
    this.content.innerHTML = html;
    if (focused) document.getElementById(focused)?.focus();

    // Screen readers hear the gist when it changes, and not the whole panel at each pause.
    const status = find(this.element, ".panel-status", HTMLElement);
    const gist = this.content.querySelector(".gist")?.textContent ?? "";
    if (status.textContent !== gist) status.textContent = gist;
  }
}

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}.`);
}

/**
 * Puts the caret where a link to a problem points.
 * @param {MouseEvent} event
 */
function goToProblem(event) {
  const link = event.target;
  if (!(link instanceof HTMLAnchorElement) || !link.dataset.line) return;
  event.preventDefault();
  const editor = find(document, link.hash, HTMLTextAreaElement);
  const lines = editor.value.split("\n").slice(0, Number(link.dataset.line));
  // Columns count code points, and the caret counts UTF-16 units.
  const start = [...(lines.pop() ?? "")].slice(0, Number(link.dataset.column) - 1).join("");
  const offset = [...lines, start].join("\n").length;
  editor.setSelectionRange(offset, offset);
  editor.focus();
}

/**
 * Runs the form in place, by its button or by Ctrl+Enter.
 * @param {HTMLFormElement} form
 * @param {Panel} answer
 */
function runInPlace(form, answer) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    // A mutation cannot be called back, so a run is never cancelled or doubled.
    if (answer.busy) return;
    answer.content.replaceChildren();
    find(answer.element, ".panel-status", HTMLElement).replaceChildren();
    await answer.refresh(0);
    answer.element.scrollIntoView({ block: "nearest" });
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!event.repeat) form.requestSubmit();
  });
}

/** @param {HTMLFormElement} form */
function enliven(form) {
  const follower = new Panel(form, find(form, "#scopes, #preview", HTMLElement));
  form.addEventListener("input", ({ target }) => follower.refresh(target instanceof HTMLTextAreaElement ? pause : 0));
  form.addEventListener("click", goToProblem);
  // On going back, a browser restores what was typed, under the panel of the page as it first came.
  const editor = find(form, "#text", HTMLTextAreaElement);
  addEventListener("pageshow", () => editor.value === editor.defaultValue || follower.refresh(0));

  const answer = form.querySelector("#answer");
  if (answer instanceof HTMLElement) runInPlace(form, new Panel(form, answer));

  form.querySelectorAll(".without-script").forEach((element) => element.remove());
  form.querySelectorAll(".with-script").forEach((element) => element.removeAttribute("hidden"));
}

const form = document.querySelector("form.workbench");
if (form instanceof HTMLFormElement) enliven(form);

// A page that shows a new secret came by POST. Reloading it must not make another.
const address = document.querySelector("[data-address]")?.getAttribute("data-address");
if (address) history.replaceState(null, "", address);
