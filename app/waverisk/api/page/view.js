// What both views show. All text goes in as text, never as markup.

import { call, Refusal } from "./api.js";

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
    input.removeAttribute("aria-describedby");
  }
}

// Each error goes beside the field that its pointer names, or else beside the button.
export function showErrors(form, refusal) {
  for (const { pointer, detail } of refusal.errors?.length ? refusal.errors : [{ pointer: "", detail: refusal.message }]) {
    const [name, ...within] = pointer.replace(/^\/model\b/, "").split("/").slice(1);
    const input = [...form.elements].find((each) => name && [each.name, each.dataset.also].includes(name));
    const place = within.length && !/^\d+$/.test(within.join("")) ? `${within.join(".")}: ` : "";
    const message = element("p", { className: "error", role: "alert" }, place + detail);
    (input ?? form.querySelector("[type=submit]")).closest(".field").append(message);
    if (!input) continue;
    message.id = `${input.id}-error`;
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", message.id);
    input.closest("details")?.setAttribute("open", "");
  }
  form.querySelector(".error").scrollIntoView({ block: "nearest" });
}

export function replaceResult(section, ...children) {
  section.querySelectorAll("img").forEach((image) => URL.revokeObjectURL(image.src));
  section.replaceChildren(...children);
}

export function table(caption, columns, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const parts = [element("caption", {}, caption), element("thead", {}, row("th", columns)), element("tbody", {}, ...rows.map((cells) => row("td", cells)))];
  return element("div", { className: "figures" }, element("table", {}, ...parts));
}

const warningLine = ({ severity, message }) =>
  element("p", { className: `warning ${severity}` }, element("strong", {}, `${severity[0].toUpperCase()}${severity.slice(1)}. `), message);

// `source` is the body of the report routes; `plots` holds the title of each plot by its name.
// `tables` go below the warnings, and `more` below the plots.
export async function showResult(section, { headline, meaning, details, source, plots, signal, tables = [], more = [] }) {
  const { warnings } = source.result;
  const unusable = warnings.some((warning) => warning.severity === "critical");
  const download = element("button", { className: "plain", onclick: () => saveReport(download, source) }, "Download the report");
  const gallery = element("div", { className: "plots" });
  replaceResult(
    section,
    ...(unusable ? [element("p", { className: "unusable", role: "alert" }, "This number must not be used: see the critical warning below.")] : []),
    paragraph("headline", headline),
    paragraph("meaning", meaning),
    ...details.map((detail) => paragraph("hint", detail)),
    ...warnings.map(warningLine),
    element("div", { className: "tables" }, ...tables),
    element("p", {}, download),
    gallery,
    ...more,
  );
  section.firstChild.scrollIntoView({ block: "nearest" });
  for (const [name, title] of Object.entries(plots)) {
    const frame = element("figure", {}, element("figcaption", {}, title));
    try {
      const picture = await (await call(`reports/plots/${name}`, { json: source, signal })).blob();
      frame.append(element("img", { alt: title, src: URL.createObjectURL(picture) }));
    } catch (error) {
      if (signal?.aborted) return;
      frame.append(paragraph("error", error.message));
    }
    gallery.append(frame);
  }
}

async function saveReport(button, source) {
  button.disabled = true;
  button.nextSibling?.remove();
  try {
    const href = URL.createObjectURL(await (await call("reports", { json: source })).blob());
    element("a", { href, download: `waverisk-${source.result.kind}.html` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    button.after(element("span", { className: "error", role: "alert" }, ` ${error.message}`));
  }
  button.disabled = false;
}
