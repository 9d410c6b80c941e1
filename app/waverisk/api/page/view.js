// What all views use. All text goes in as text, never as markup.

import { Refusal } from "./api.js";

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const paragraph = (className, text) => element("p", { className }, text);

export function figure(value) {
  const rounded = Number(value.toPrecision(3));
  return rounded && Math.abs(rounded) < 1e-4 ? rounded.toExponential(2) : String(rounded);
}

export function fieldError(name, detail) {
  return new Refusal(detail, [{ pointer: `/${name}`, detail }]);
}

// A decimal comma is what half the world types.
export const numberText = (input) => input.value.trim().replace(",", ".");

export function fraction(input) {
  const percent = Number(numberText(input));
  if (!(percent > 0 && percent < 100)) throw fieldError(input.name, "Give a percentage between 0 and 100.");
  return Number((percent / 100).toPrecision(12));
}

export function clearErrors(form) {
  form.querySelectorAll(".error").forEach((error) => error.remove());
  for (const input of form.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.setAttribute("aria-describedby", input.dataset.hint ?? "");
  }
}

const byName = (form) => (path) => {
  const name = path[0] === "model" ? path[1] : path[0];
  return [...form.elements].find((each) => name && [each.name, each.dataset.also].includes(name));
};

// Each error goes beside the field that its pointer names, or else beside the button.
export function showErrors(form, refusal, inputAt = byName(form)) {
  let first;
  for (const { pointer, detail } of refusal.errors?.length ? refusal.errors : [{ pointer: "", detail: refusal.message }]) {
    const path = pointer.split("/").slice(1).map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~"));
    const input = refusal.input ?? inputAt(path);
    const within = input?.name ? path.slice(path.indexOf(input.name) + 1 || path.length) : input ? [] : path;
    const place = within.length && !/^\d+$/.test(within.join("")) ? `${within.join(".")}: ` : "";
    const message = element("p", { className: "error", role: "alert" }, place + detail);
    (input ?? form.querySelector("[type=submit]")).closest(".field").append(message);
    if (!input) continue;
    message.id = `${input.id}-error`;
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", message.id);
    for (let fold = input.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    first ??= input;
  }
  // A form that runs on every change must not take the cursor back from the next field.
  if (!form.onchange) first?.focus();
  form.querySelector(".error").scrollIntoView({ block: "nearest" });
}

export function replaceResult(section, ...children) {
  section.querySelectorAll("img").forEach((image) => URL.revokeObjectURL(image.src));
  section.replaceChildren(...children);
}

export function table(caption, columns, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, { className: cell.length > 40 ? "long" : "" }, cell)));
  const parts = [element("caption", {}, caption), element("thead", {}, row("th", columns)), element("tbody", {}, ...rows.map((cells) => row("td", cells)))];
  return element("div", { className: "figures", tabIndex: 0, role: "region", ariaLabel: caption }, element("table", {}, ...parts));
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
