// The contract, as far as forms need it.

let loading;
let schemas = {};

// Each calculation: its path, description, request schema and example, and whether it uploads or has a job twin.
export function calculations() {
  loading ??= fetch("openapi.json")
    .then((response) => response.json())
    .then(({ paths, components }) => {
      schemas = components.schemas;
      const listed = Object.entries(paths).filter(([path]) => /^\/v1\/(?!jobs|reports|records\/example)/.test(path));
      return new Map(listed.map(([path, methods]) => [path.slice(4), describe(path.slice(4), methods, paths)]));
    });
  loading.catch(() => (loading = undefined));
  return loading;
}

function describe(path, { post, get }, paths) {
  const { description, tags, requestBody } = post ?? get;
  const [type, body] = Object.entries(requestBody?.content ?? {})[0] ?? [];
  const schema = body && resolved(body.schema);
  const upload = type === "multipart/form-data";
  return { path, description, tag: tags[0], schema, upload, example: schema?.examples?.[0] ?? {}, job: `/v1/jobs/${path}` in paths };
}

// Without references, and without null, which a form says by leaving a field empty.
export function resolved(schema) {
  const { $ref, anyOf, ...own } = schema;
  if ($ref) return { ...resolved(schemas[$ref.split("/").pop()]), ...own };
  const choices = anyOf?.filter((choice) => choice.type !== "null");
  return choices?.length === 1 ? { ...resolved(choices[0]), ...own } : schema;
}

const UNITS = { "m³/s per metre": "m³/s/m", "kg/m³": "kg/m³", "m/s": "m/s", metres: "m", m: "m", seconds: "s", s: "s", kg: "kg", Pa: "Pa", degrees: "°" };
const UNIT = new RegExp(`\\b[Ii]n (${Object.keys(UNITS).join("|")})(?![\\w/])`, "g");

export function labelOf(name, { description = "", type, items, discriminator }) {
  const suffix = name.match(/_(years|hours)$/);
  const units = new Set(["number", "array", undefined].includes(type) && !discriminator && items?.type !== "string" ? [...description.matchAll(UNIT)].map((match) => UNITS[match[1]]) : []);
  const unit = suffix?.[1] ?? (units.size === 1 ? [...units][0] : "");
  const words = name.slice(0, suffix?.index).replaceAll("_", " ").replace(/\bcov$/, "CoV");
  return words[0].toUpperCase() + words.slice(1) + (unit ? ` (${unit})` : "");
}
