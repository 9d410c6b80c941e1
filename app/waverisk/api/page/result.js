// A result with its warnings, tables and plots, and its report and workbook to download.

import { call } from "./api.js";
import { plotOf } from "./plot.js";
import { download, element, paragraph, replaceResult } from "./view.js";

const HEADING = { title: "Title", project: "Project", client: "Client", revision: "Revision", date: "Date", prepared_by: "Prepared by", checked_by: "Checked by" };
export const heading = {}; // the title block, which all views share

const warningLine = ({ severity = "caution", message }) =>
  element("p", { className: `warning ${severity}` }, element("strong", {}, `${severity[0].toUpperCase()}${severity.slice(1)}. `), message);

function titleBlock() {
  const fields = Object.entries(HEADING).map(([name, words]) => {
    const input = element("input", { value: heading[name] ?? "", maxLength: 200, oninput: () => (heading[name] = input.value) });
    return element("label", { className: "field" }, words, input);
  });
  return element("details", {}, element("summary", {}, "Title block of the report"), element("div", { className: "heading" }, ...fields));
}

function saver(words, path, ending, source) {
  const note = element("span", { className: "error", role: "alert" });
  const onclick = async () => {
    note.textContent = "";
    try {
      download(await (await call(path, { json: { ...source, ...heading } })).blob(), `waverisk-${source.result.kind}.${ending}`);
    } catch (error) {
      note.textContent = error.message;
    }
  };
  return [element("button", { className: "plain", onclick }, words), note];
}

// `source` is the body of the report routes; `plots` holds the title of each plot by its name.
// `tables` go below the warnings, and `more` below the plots.
export async function showResult(section, { title, headline, meaning, details = [], source, plots, signal, tables = [], more = [] }) {
  const { warnings } = source.result;
  const unusable = warnings.some((warning) => warning.severity === "critical");
  const gallery = element("div", { className: "plots" });
  replaceResult(
    section,
    ...(unusable ? [element("p", { className: "unusable", role: "alert" }, "This number must not be used: see the critical warning below.")] : []),
    headline ? paragraph("headline", headline) : element("h2", {}, title),
    paragraph("meaning", meaning),
    ...details.map((detail) => paragraph("hint", detail)),
    ...warnings.map(warningLine),
    element("div", { className: "tables" }, ...tables),
    element("p", { className: "buttons" }, ...saver("Download the report", "reports", "html", source), ...saver("Download the workbook", "reports/workbook", "xlsx", source)),
    titleBlock(),
    gallery,
    ...more,
  );
  section.firstChild.scrollIntoView({ block: "nearest" });
  for (const [name, caption] of Object.entries(plots)) {
    const frame = element("figure", {}, element("figcaption", {}, caption));
    try {
      frame.append(plotOf(await (await call(`reports/plots/${name}?values=true`, { json: source, signal })).text(), caption));
    } catch (error) {
      if (signal?.aborted) return;
      frame.append(paragraph("error", error.message));
    }
    gallery.append(frame);
  }
}
