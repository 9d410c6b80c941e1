// A piece of work as one JSON file: the view, its inputs with their files, its result and the title block.

import { heading } from "./result.js";
import { download } from "./view.js";

const FORMAT = "waverisk-work";
const VERSION = 1;
const MOST_BYTES = 200e6; // of the files, which a browser must hold as text

async function packed(file) {
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    reader.onload = resolve;
    reader.onerror = () => reject(new Error(`${file.name} can no longer be read. Choose it again.`));
    reader.readAsDataURL(file);
  });
  return { name: file.name, base64: reader.result.split(",")[1] ?? "" };
}

const unpacked = ({ name, base64 }) => new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name);

export async function saveWork(view, { values = {}, ...work }) {
  const { files = [], level_files = [], ...options } = values;
  if ([...files, ...level_files].reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    throw new Error("Work is saved with its files, and those are over 200 MB. Load them as a zip archive.");
  }
  const parts = { files: await Promise.all(files.map(packed)), level_files: await Promise.all(level_files.map(packed)) };
  const saved = { format: FORMAT, version: VERSION, view, ...work, values: options, parts, heading };
  download(new Blob([JSON.stringify(saved)], { type: "application/json" }), `waverisk-${view}.json`);
}

export async function readWork(file) {
  const work = await file.text().then(JSON.parse).catch(() => undefined);
  if (work?.format !== FORMAT) throw new Error(`${file.name} is not work that was saved from this page.`);
  if (work.version > VERSION) throw new Error(`${file.name} was saved by a later release of waverisk.`);
  const parts = Object.entries(work.parts).filter(([, list]) => list.length);
  for (const name of Object.keys(heading)) delete heading[name];
  Object.assign(heading, work.heading);
  return { ...work, values: { ...work.values, ...Object.fromEntries(parts.map(([part, list]) => [part, list.map(unpacked)])) } };
}
