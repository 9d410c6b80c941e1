// A request as a curl command and as Python.

const quoted = (text) => `'${String(text).replaceAll("'", "'\\''")}'`;
const isFile = (value) => value instanceof File;

export function asCurl({ path, upload, values }) {
  const lines = [`curl --fail-with-body ${quoted(new URL(`v1/${path}`, location.href))}`];
  if (!document.querySelector("#key-field").hidden) lines.push('--header "Authorization: Bearer $WAVERISK_KEY"');
  if (!upload && values) lines.push("--header 'Content-Type: application/json'", `--data-binary ${quoted(JSON.stringify(values))}`);
  for (const [name, value] of upload ? Object.entries(values) : []) {
    for (const each of [value].flat()) {
      const text = typeof each === "object" ? JSON.stringify(each) : each;
      lines.push(isFile(each) ? `--form ${quoted(`${name}=@${JSON.stringify(each.name)}`)}` : `--form-string ${quoted(`${name}=${text}`)}`);
    }
  }
  return lines.join(" \\\n  ");
}

function literal(value) {
  if (isFile(value)) return JSON.stringify(value.name);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (value && typeof value === "object") return `{${Object.entries(value).map(([key, each]) => `${literal(key)}: ${literal(each)}`).join(", ")}}`;
  return typeof value === "string" ? JSON.stringify(value) : ({ true: "True", false: "False", null: "None" }[value] ?? String(value));
}

export function asPython({ path, values = {} }) {
  const lines = Object.entries(values).map(([name, value]) => `    ${name}=${literal(value)},\n`);
  return `import waverisk\n\nresult = waverisk.calculate(\n    "${path}",\n${lines.join("")})\nprint(result)`;
}
