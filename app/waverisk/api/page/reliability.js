import { range, runJob } from "./jobs.js";
import { showResult } from "./result.js";
import { clearErrors, element, fieldError, figure, fraction, replaceResult, showErrors } from "./view.js";

const PATH = "reliability/monte-carlo";
const EXAMPLES = {
  "Run-up on a dike": {
    variables: {
      crest: { distribution: "normal", mean: 9.5, std: 0.2 },
      level: { distribution: "gumbel", location: 2.2, scale: 0.25 },
      Hs: { distribution: "weibull", location: 2, scale: 1.5, shape: 1.4 },
    },
    definitions: ["run_up = level + 0.8*Hs"],
    limit_state: "crest - run_up",
  },
  "Rock armour by Hudson's formula": {
    variables: {
      KD: { distribution: "lognormal", mean: 4, cov: 0.25 },
      diameter: { distribution: "normal", mean: 2.4, std: 0.08 },
      delta: { distribution: "normal", mean: 1.6, std: 0.05 },
      Hs: { distribution: "gumbel", location: 3.8, scale: 0.5 },
    },
    definitions: ["cot_slope = 2", "strength = delta * diameter * (KD * cot_slope)^(1/3)"],
    limit_state: "strength - Hs",
  },
};

const form = document.querySelector("#reliability-view form");
const section = document.querySelector("#reliability-view .result");
const submit = form.querySelector("[type=submit]");
const fields = form.elements;
const typed = [...fields].filter((input) => input.name);
let source;

function load(name) {
  const { variables, definitions, limit_state } = EXAMPLES[name];
  const lines = Object.entries(variables).map(([key, value]) => ` "${key}": ${JSON.stringify(value).replace(/[:,]/g, "$& ")}`);
  fields.variables.value = `{\n${lines.join(",\n")}\n}`;
  fields.definitions.value = definitions.join("\n");
  fields.limit_state.value = limit_state;
}

function readRequest() {
  let variables;
  try {
    variables = JSON.parse(fields.variables.value);
  } catch (error) {
    throw fieldError("variables", `This is not JSON: ${error.message}`);
  }
  const definitions = new Map();
  for (const line of fields.definitions.value.split("\n").filter((each) => each.trim())) {
    const [, name, expression] = line.match(/^\s*([^=]+?)\s*=\s*(.+)$/) ?? [];
    if (!name) throw fieldError("definitions", `Write name = expression, not: ${line}`);
    if (definitions.has(name)) throw fieldError("definitions", `${name} is defined twice.`);
    definitions.set(name, expression);
  }
  const model = { variables, definitions: Object.fromEntries(definitions), limit_state: fields.limit_state.value };
  return { model, method: fields.method.value, target_cov: fraction(fields.target_cov) };
}

function describe(request, result) {
  const index = result.beta === null ? "" : `Reliability index ${result.beta.toFixed(2)}. `;
  return {
    headline: result.probability ? figure(result.probability) : `below ${figure(result.upper)}`,
    meaning: `is the failure probability (95 %: ${range(result)}).`,
    details: [`${index}By ${result.method} sampling, with ${result.evaluations.toLocaleString("en")} evaluations.`],
    source: { request, result },
    plots: {
      ...(Object.keys(result.sensitivities).length && { sensitivities: "Sensitivities" }),
      convergence: "Convergence",
    },
  };
}

async function run(event) {
  event.preventDefault();
  if (submit.ariaDisabled === "true") return;
  clearErrors(form);
  submit.ariaDisabled = "true";
  source = undefined;
  try {
    const request = readRequest();
    const result = await runJob(PATH, { json: request }, section);
    source = result && { request, result };
    if (result) await showResult(section, describe(request, result));
  } catch (error) {
    replaceResult(section);
    showErrors(form, error);
  }
  submit.ariaDisabled = "false";
}

async function open(work) {
  for (const input of typed) input.value = work.values[input.name] ?? "";
  replaceResult(section);
  source = work.source;
  if (source) await showResult(section, describe(source.request, source.result));
}

export function reliabilityView() {
  const choice = document.querySelector("#model-example");
  choice.append(...Object.keys(EXAMPLES).map((name) => element("option", {}, name)));
  choice.onchange = () => load(choice.value);
  load(choice.value);
  form.onsubmit = run;
  const save = () => ({ values: Object.fromEntries(typed.map((input) => [input.name, input.value])), source });
  return { form, enter() {}, request: () => ({ path: PATH, values: readRequest() }), open, save };
}
