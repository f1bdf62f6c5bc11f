// @ts-check
// Shows under each audience picker who will see the thing, as the choice changes.
// The server renders the names. Without this script a button lists them.

class LiveReaders extends HTMLElement {
  #request = new AbortController();
  #listening = new AbortController();
  /** The question whose answer is shown, or on its way. */
  #asked = "";
  /** A page can hold many pickers, so each asks only once it is in sight. */
  #sight = new IntersectionObserver((entries) => {
    if (entries.some((entry) => entry.isIntersecting)) this.#refresh();
  });
  #attached = new MutationObserver(() => this.#refresh());

  connectedCallback() {
    this.#listening = new AbortController();
    const { signal } = this.#listening;
    const form = this.closest("form");
    form?.addEventListener("change", () => this.#asked && this.#refresh(), { signal });
    form?.addEventListener("reset", () => setTimeout(() => this.#refresh()), { signal });
    this.closest("fieldset")?.addEventListener("change", () => this.#refresh(), { signal });
    this.#sight.observe(this);
    if (form && "files" in this.dataset) {
      for (const files of form.querySelectorAll(".upload-files")) this.#attached.observe(files, { childList: true });
    }
  }

  disconnectedCallback() {
    this.#listening.abort();
    this.#request.abort();
    this.#sight.disconnect();
    this.#attached.disconnect();
    this.#asked = "";
  }

  /** Returns the picker's own fields. What is being written stays in the browser. */
  #fields() {
    const fields = new URLSearchParams();
    for (const input of this.closest("fieldset")?.querySelectorAll("input") ?? []) {
      if (input.checked || input.type === "hidden") fields.append(input.name, input.value);
    }
    // A friend may be shown texts and not photos, so an attached file counts.
    const file = "files" in this.dataset && this.closest("form")?.querySelector("[name=media]:checked");
    if (file instanceof HTMLInputElement) fields.append(file.name, file.value);
    return fields;
  }

  /** Asks the server. A later call cancels this one, so old names never stand for a new choice. */
  async #refresh() {
    const body = this.#fields();
    const question = body.toString();
    if (question === this.#asked) return;
    this.#asked = question;
    this.#request.abort();
    const { signal } = (this.#request = new AbortController());
    this.ariaBusy = "true";
    try {
      const response = await fetch(`${this.dataset.from}&part=1`, { method: "POST", body, signal, redirect: "error" });
      if (!response.ok) throw new Error(response.statusText);
      this.innerHTML = await response.text();
    } catch {
      if (signal.aborted) return;
      this.#asked = "";
      this.textContent = "The names could not be loaded. Your choice still counts.";
    }
    this.ariaBusy = "false";
  }
}

customElements.define("live-readers", LiveReaders);
