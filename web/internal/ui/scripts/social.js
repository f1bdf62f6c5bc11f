// @ts-check
// Comforts on every member's page. All of them work without it, with a reload.

/** @type {(selector: string) => HTMLElement[]} */
const all = (selector) => [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector))];

for (const control of all("[data-scripted]")) control.hidden = false;

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of all(".menu[open]")) {
    menu.removeAttribute("open");
    menu.querySelector("summary")?.focus();
  }
});

for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    for (const menu of all(".menu[open]")) if (!menu.contains(/** @type {Node} */ (target))) menu.removeAttribute("open");
  });
}

for (const button of /** @type {HTMLButtonElement[]} */ (all("[data-locate]"))) {
  /** @type {(name: string, degrees: number) => void} */
  const fill = (name, degrees) => {
    /** @type {HTMLInputElement} */ (button.form?.elements.namedItem(name)).value = degrees.toFixed(5);
  };
  const status = /** @type {HTMLElement} */ (button.nextElementSibling);
  button.addEventListener("click", () => navigator.geolocation.getCurrentPosition(({ coords }) => {
    fill("place-latitude", coords.latitude);
    fill("place-longitude", coords.longitude);
    status.textContent = "Filled in.";
  }, () => { status.textContent = "This device did not give its position."; }));
}

for (const button of /** @type {HTMLButtonElement[]} */ (all("[data-device-zone]"))) {
  button.addEventListener("click", () => {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    /** @type {HTMLSelectElement} */ (button.form?.elements.namedItem("zone")).add(new Option(zone, zone, true, true));
    button.form?.requestSubmit();
  });
}

// A form with data-renews is sent from here, and the elements with those ids are taken
// from the page that it leads to. Sending such a form twice is harmless, so after any
// failure the browser sends it again itself, and shows what went wrong.
document.addEventListener("submit", async (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const ids = form.dataset.renews?.split(" ");
  if (!ids || event.submitter?.hasAttribute("formaction")) return;
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  try {
    const body = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
    const response = await fetch(form.action, { method: "POST", body });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!response.ok || !page.getElementById(ids[0])) throw new Error(response.statusText);
    for (const id of ids) {
      const fresh = page.getElementById(id);
      if (fresh) document.getElementById(id)?.replaceWith(fresh);
    }
    if (ids[0] === "comments") {
      history.replaceState(null, "", response.url);
      location.replace(`#o-${new URL(response.url).searchParams.get("comment")}`);
    } else {
      document.getElementById(ids[0])?.querySelector("button")?.focus();
    }
  } catch {
    form.ariaBusy = null;
    form.submit();
  }
});
