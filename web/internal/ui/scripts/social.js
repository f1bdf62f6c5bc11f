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
