// A view of any calculation: its form from the contract, and its result from the report's contents.

import { call, sendable } from "./api.js";
import { widget } from "./form.js";
import { runJob } from "./jobs.js";
import { exampleRecord, recordReading, shared } from "./record.js";
import { showResult } from "./result.js";
import { calculations } from "./schema.js";
import { clearErrors, element, paragraph, replaceResult, showErrors, table } from "./view.js";

const OPEN_TABLES = 2;

// Without a `fixed` route, the view has a list to choose from.
export function calculationView(main, fixed) {
  const [form, section] = [main.querySelector("form"), main.querySelector(".result")];
  const [holder, submit, chooser] = [".fields", "[type=submit]", ".chooser"].map((part) => form.querySelector(part));
  const invitation = [...section.children];
  let calculation, fields, source, takenOver;

  async function choose(path, values) {
    calculation = (await calculations()).get(path);
    if (!calculation) throw new Error(`There is no calculation ${path}.`);
    fields = widget(calculation.schema ?? { properties: {} }, "");
    fields.set(values ?? calculation.example);
    const example = element("button", { type: "button", className: "plain", onclick: loadExample }, "Use the synthetic example");
    holder.replaceChildren(paragraph("hint", calculation.description), ...(takesWaves() ? [element("p", {}, example)] : []), fields.node);
    if (chooser) chooser.value = path;
    replaceResult(section, ...invitation);
    clearErrors(form);
    source = undefined;
    takenOver = values ? shared.record : undefined;
    if (values) share(values);
    else takeOver();
  }

  const takesWaves = () => calculation.upload && "period_column" in calculation.schema.properties;

  function share(values) {
    if (takesWaves() && values.files) takenOver = shared.keep(values, Object.keys(calculation.schema.properties));
  }

  // The record and the gauge that another view has loaded, with the options by which they were read.
  function takeOver() {
    if (!takesWaves() || !shared.record || shared.record === takenOver) return;
    takenOver = shared.record;
    const values = { ...fields.get(), ...takenOver };
    if (values.level_files) delete values.site?.water_levels; // a site has its levels only once
    fields.set(values);
    replaceResult(section, ...invitation);
    source = undefined;
  }

  async function loadExample() {
    try {
      fields.set({ ...fields.get(), files: [await exampleRecord()] });
    } catch (error) {
      return showErrors(form, error);
    }
    form.requestSubmit();
  }

  const request = () => ({ path: calculation.path, upload: calculation.upload, values: calculation.schema && fields.get() });

  async function show(result, given) {
    source = { result, request: given };
    const contents = await (await call("reports/contents", { json: source })).json();
    const tables = contents.tables.map((each) => table(each.title, each.columns, each.rows));
    const folded = tables.slice(OPEN_TABLES).map((each, index) => element("details", {}, element("summary", {}, contents.tables[OPEN_TABLES + index].title), each));
    await showResult(section, {
      title: contents.subject,
      meaning: contents.answer,
      source,
      tables: tables.slice(0, OPEN_TABLES),
      plots: Object.fromEntries(contents.plots.map((plot) => [plot.name, plot.title])),
      more: [...folded, ...(result.record?.tables ? [recordReading(result.record)] : [])],
    });
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    if (submit.ariaDisabled === "true") return;
    clearErrors(form);
    source = undefined;
    submit.ariaDisabled = "true";
    if (chooser) chooser.disabled = true;
    try {
      const asked = request();
      share(asked.values);
      section.ariaBusy = String(!calculation.job);
      const sent = sendable(asked);
      const result = calculation.job ? await runJob(asked.path, sent, section) : await (await call(asked.path, sent)).json();
      const { files, level_files, ...given } = asked.values ?? {};
      section.ariaBusy = "false";
      if (result) await show(result, given);
    } catch (error) {
      replaceResult(section); // the old answer would pass for that of the new input
      showErrors(form, error, (path) => fields.at(path));
    }
    section.ariaBusy = submit.ariaDisabled = "false";
    if (chooser) chooser.disabled = false;
  };

  async function enter() {
    if (calculation) return takeOver();
    if (chooser && !chooser.options.length) {
      const groups = Map.groupBy((await calculations()).values(), (each) => each.tag);
      chooser.replaceChildren(...[...groups].map(([label, all]) => element("optgroup", { label }, ...all.map(({ path }) => new Option(path)))));
      chooser.onchange = () => choose(chooser.value);
    }
    await choose(fixed ?? "encounter");
  }

  async function open(work) {
    await enter();
    await choose(work.path, work.values);
    if (work.source) await show(work.source.result, work.source.request);
  }

  return { form, enter, request, open, save: () => ({ ...request(), source }) };
}
