// Sends files as soon as they are chosen, so that each can be seen and described
// before it is posted. Without this script they travel with their form.

/** @typedef {{id?: string, thumbnailUrl?: string, errors?: {message: string}[]}} Answer */

/**
 * @param {File} file
 * @returns {Promise<Answer>}
 */
async function send(file) {
  const body = new FormData();
  body.append("file", file);
  try {
    return await (await fetch("/media", { method: "POST", body })).json();
  } catch {
    return { errors: [{ message: "it could not be sent; it may be too large, or the connection was lost" }] };
  }
}

/** @param {HTMLElement} upload */
function enhance(upload) {
  const input = /** @type {HTMLInputElement} */ (upload.querySelector("[type=file]"));
  const blank = /** @type {HTMLTemplateElement} */ (upload.querySelector("template"));
  const list = /** @type {HTMLElement} */ (upload.querySelector(".upload-files"));
  const status = /** @type {HTMLElement} */ (upload.querySelector(".upload-status"));
  const form = /** @type {HTMLFormElement} */ (input.form);
  /** @type {File[]} */
  const waiting = [];
  /** @type {(() => void) | null} */
  let submitLater = null;
  upload.classList.add("upload-live");

  /** @param {Answer} stored */
  function show(stored) {
    const row = /** @type {DocumentFragment} */ (blank.content.cloneNode(true));
    const [alt, include] = row.querySelectorAll("input");
    row.querySelector("img")?.setAttribute("src", stored.thumbnailUrl ?? "");
    alt.name = `alt-${stored.id}`;
    include.value = stored.id ?? "";
    if ("single" in upload.dataset) list.replaceChildren();
    list.append(row);
  }

  async function sendWaiting() {
    const refusals = [];
    for (; waiting.length > 0; waiting.shift()) {
      status.textContent = `Sending “${waiting[0].name}”…`;
      const answer = await send(waiting[0]);
      if (answer.id) show(answer);
      else refusals.push(`“${waiting[0].name}” was not added: ${answer.errors?.[0].message}.`);
    }
    status.textContent = refusals.join("\n") || "Added, without location or camera details.";
    status.classList.toggle("upload-refused", refusals.length > 0);
    if (refusals.length === 0) submitLater?.();
    submitLater = null;
  }

  input.addEventListener("change", () => {
    const idle = waiting.length === 0;
    waiting.push(...(input.files ?? []));
    input.value = "";
    status.classList.remove("upload-refused");
    if (idle && waiting.length > 0) sendWaiting();
  });

  // A form that is sent early goes once its files have arrived.
  form.addEventListener("submit", (event) => {
    if (waiting.length === 0) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    submitLater = () => form.requestSubmit(event.submitter);
  }, { capture: true });
}

document.querySelectorAll(".upload").forEach((upload) => enhance(/** @type {HTMLElement} */ (upload)));
