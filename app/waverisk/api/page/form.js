// A form from a JSON schema. Every widget has a `node`, `get()`, `set(value)`, and `at(path)` for the input at fault.
// An empty widget gives undefined, so that the service's default holds.

import { labelOf, resolved } from "./schema.js";
import { element, paragraph } from "./view.js";

let made = 0;

export function widget(raw, title, required = true) {
  const schema = resolved(raw);
  const items = schema.items && resolved(schema.items);
  if (schema.discriminator) return union(schema, title, required);
  if (schema.properties) return object(schema, title, required);
  if (typeof schema.additionalProperties === "object") return collection(schema, schema.additionalProperties, title, true);
  if (items?.properties || items?.discriminator) return collection(schema, items, title, false);
  if (items?.format === "binary") return files(schema, title);
  if (schema.enum || schema.type === "boolean") return choice(schema, title, required);
  const isNumber = (each) => ["number", "integer"].includes(each?.type);
  if (isNumber(schema)) return text(schema, title, readNumber, String);
  if (schema.type === "string") return text(schema, title, String, String);
  if (isNumber(items)) return text(schema, title, readNumbers, (list) => list.join(", "), "Separate numbers by commas or spaces.");
  if (items?.type === "string") return text(schema, title, (all) => all.split(/\s*,\s*/), (list) => list.join(", "), "Separate by commas.");
  return text(schema, title, readJson, JSON.stringify, "As JSON.");
}

// What is no number stays text, and the service refuses it at its field. 1,000 could be one or a thousand.
function readNumber(typed) {
  const number = Number(typed.replace(",", "."));
  return Number.isFinite(number) && !/^-?[1-9]\d{0,2},\d{3}$/.test(typed) ? number : typed;
}

function readNumbers(typed) {
  const spaced = typed.replace(/^\[|\]$/g, "").split(/[,;]?\s+|;/).filter(Boolean);
  const decimalCommas = spaced.length > 1 && spaced.every((word) => /^[^,.]*(,\d+)?$/.test(word));
  return (decimalCommas ? spaced : spaced.flatMap((word) => word.split(",")).filter(Boolean)).map(readNumber);
}

function readJson(typed) {
  try {
    return JSON.parse(typed);
  } catch {
    return typed;
  }
}

const hintOf = ({ description = "" }, more = "") => paragraph("hint", `${description.replaceAll("`", "")} ${more}`);

function field(input, schema, title, more) {
  const hint = hintOf(schema, more);
  input.id = `field-${(made += 1)}`;
  hint.id = input.dataset.hint = `${input.id}-hint`;
  input.setAttribute("aria-describedby", hint.id);
  return { node: element("div", { className: "field" }, element("label", { htmlFor: input.id }, title), input, hint), at: () => input };
}

function text(schema, title, read, write, more) {
  const input = element("input", { spellcheck: false, placeholder: schema.default == null ? "" : write(schema.default) });
  return {
    ...field(input, schema, title, more),
    get: () => (input.value.trim() ? read(input.value.trim()) : undefined),
    set: (value) => (input.value = value == null ? "" : typeof value === "string" ? value : write(value)),
  };
}

function choice(schema, title, required) {
  const values = schema.enum ?? [true, false];
  const name = (value) => ({ true: "yes", false: "no" })[value] ?? String(value).replaceAll("_", " ");
  const blank = required ? "choose" : schema.default == null ? "not given" : `default: ${name(schema.default)}`;
  const select = element("select", {}, new Option(blank, ""), ...values.map((value) => new Option(name(value), value)));
  return {
    ...field(select, schema, title),
    get: () => values[select.selectedIndex - 1],
    set: (value) => (select.selectedIndex = 1 + values.findIndex((each) => String(each) === String(value))),
  };
}

function files(schema, title) {
  const input = element("input", { type: "file", multiple: true });
  return { ...field(input, schema, title), get: () => (input.files.length ? [...input.files] : undefined), set: (list) => setFiles(input, list) };
}

export function setFiles(input, list = []) {
  const chosen = new DataTransfer();
  for (const file of list) chosen.items.add(file);
  input.files = chosen.files;
}

const group = (title, ...children) => element("fieldset", { className: "field", tabIndex: -1 }, ...(title ? [element("legend", {}, title)] : []), ...children);
const orNothing = (value) => (Object.keys(value).length ? value : undefined);

// Required and filled fields come first, and the rest are folded away.
function object(schema, title, required) {
  const needed = new Set(schema.required);
  const tags = Object.entries(schema.properties).filter(([, each]) => "const" in each);
  const parts = new Map();
  const [open, more] = [element("div"), element("details", {}, element("summary", {}, "More options"))];
  const node = group(title, ...(title ? [hintOf(schema)] : []), open, more);
  const set = (value) => {
    for (const [name, each] of Object.entries(schema.properties).filter(([, each]) => !("const" in each))) {
      const title = name === "files" ? "Files of the record" : labelOf(name, resolved(each));
      if (!parts.has(name)) parts.set(name, widget(each, title, required && needed.has(name)));
      parts.get(name).set(value?.[name]);
      ((required && needed.has(name)) || value?.[name] != null || name.endsWith("files") ? open : more).append(parts.get(name).node);
    }
    more.hidden = more.children.length < 2;
  };
  const get = () => {
    const given = Object.fromEntries([...parts].map(([name, part]) => [name, part.get()]).filter(([, value]) => value !== undefined));
    return required || orNothing(given) ? { ...Object.fromEntries(tags.map(([name, each]) => [name, each.const])), ...given } : undefined;
  };
  return { node, get, set, at: ([name, ...rest]) => parts.get(name)?.at(rest) ?? (title ? node : undefined) };
}

function union(schema, title, required) {
  const { propertyName, mapping } = schema.discriminator;
  const kind = choice({ enum: Object.keys(mapping) }, labelOf(propertyName, {}), required);
  const body = element("div");
  let chosen;
  const show = (value) => {
    const whole = kind.get() && resolved({ $ref: mapping[kind.get()] });
    chosen = whole && object({ ...whole, properties: { ...whole.properties, [propertyName]: { const: kind.get() } } }, "", true);
    chosen?.set(value);
    body.replaceChildren(...(chosen ? [chosen.node] : []));
  };
  kind.at().onchange = () => show(chosen?.get());
  const set = (value) => {
    kind.set(value?.[propertyName]);
    show(value);
  };
  return { node: group(title, hintOf(schema), kind.node, body), get: () => chosen?.get(), set, at: (path) => chosen?.at(path) ?? kind.at() };
}

// A list of objects or, if `named`, values by the user's own names.
function collection(schema, item, title, named) {
  let rows = [];
  const list = element("div");
  const button = (words, onclick) => element("button", { type: "button", className: "plain", onclick }, words);
  const add = (key, value) => {
    const name = named && text({}, "Name", String, String);
    const row = { name, part: widget(item, resolved(item).type === "string" ? "Expression" : resolved(item).type === "number" ? "Value" : "") };
    const remove = button("Remove", () => {
      rows = rows.filter((each) => each !== row);
      node.remove();
      adder.focus();
    });
    const node = element("div", { className: "row" }, ...(name ? [name.node] : []), row.part.node, remove);
    if (name) name.set(key);
    row.part.set(value);
    rows.push(row);
    list.append(node);
    return node;
  };
  const adder = button(`Add to ${(title || "the list").toLowerCase()}`, () => add().querySelector("input, select, button").focus());
  const node = group(title, hintOf(schema), list, adder);
  const get = () => {
    const keys = rows.map(({ name }) => name && (name.get() ?? ""));
    const twice = rows.find((row, index) => named && keys.indexOf(keys[index]) < index);
    if (twice) throw Object.assign(new Error("This name is used twice."), { input: twice.name.at() });
    const values = rows.map(({ part }) => part.get() ?? null);
    return orNothing(named ? Object.fromEntries(keys.map((key, index) => [key, values[index]])) : values);
  };
  const set = (value) => {
    rows = [];
    list.replaceChildren();
    for (const [key, each] of Object.entries(value ?? {})) add(key, each);
  };
  const at = ([key, ...rest]) => (named ? rows.find(({ name }) => name.get() === key) : rows[key])?.part.at(rest) ?? node;
  return { node, get, set, at };
}
