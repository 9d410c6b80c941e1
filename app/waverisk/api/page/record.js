// The record that the views share, and what was understood of its files, column by column.

import { call } from "./api.js";
import { element, paragraph } from "./view.js";

const MAX_TABLES = 10;
const USES = {
  time: "Time",
  significant_height: "Significant wave height",
  spectrum: "Wave spectrum",
  tz: "Zero-crossing period, Tz",
  tp: "Peak period, Tp",
  tm01: "Mean period, Tm01",
  tm10: "Energy period, Tm−1,0",
  tm: "Mean period of unstated kind",
  unknown: "Period of unstated kind",
  direction: "Wave direction",
  wind_speed: "Wind speed",
  quality_flag: "Quality flag",
  station: "Station",
  latitude: "Latitude",
  longitude: "Longitude",
  parameter: "Quantity of each row",
  value: "Value of each row",
  unit: "Unit of each row",
};

const READING = `files column period_column direction_column wind_column time_columns units date_order utc_offset_hours missing_values sheet
  latitude longitude station flag_column good_flags keep_flagged remove_spikes remove_flat_lines remove_doubtful years
  level_files level_column tide_column level_time_columns level_date_order level_units datum level_utc_offset_hours keep_flagged_levels`.split(/\s+/);

export const shared = {
  record: undefined,
  // Of the fields `names` of one form. What that form lacks, such as a gauge, stays as it was.
  keep(values, names) {
    const own = READING.filter((name) => names.includes(name)).map((name) => [name, values[name] === "" ? undefined : values[name]]);
    return (shared.record = { ...shared.record, ...Object.fromEntries(own) });
  },
};

export const exampleRecord = async (signal) => new File([await (await call("records/example", { signal })).blob()], "synthetic-record.csv");

const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell ?? "")));

function columnsOf(table, alike) {
  const more = alike > 1 ? ` and ${alike - 1} more like it` : "";
  const producer = table.producer ? `, with the names of ${table.producer}` : "";
  const rows = table.columns.map((column) => {
    const line = row("td", [column.number, column.name, USES[column.used_as] ?? "Not used", column.unit, column.note]);
    line.className = column.used_as ? "" : "hint";
    return line;
  });
  const grid = element(
    "table",
    {},
    element("caption", {}, `${table.name}${more}: ${table.format}${producer}`),
    element("thead", {}, row("th", ["No.", "Column", "Read as", "Unit", "Note"])),
    element("tbody", {}, ...rows),
  );
  Object.assign(grid.style, { textAlign: "left", borderSpacing: "0.75em 0.2em", overflowWrap: "break-word" });
  grid.caption.style.textAlign = "left";
  const frame = element("div", {}, grid);
  frame.style.overflowX = "auto";
  return frame;
}

// `record` is that of a result. Yearly files that were read alike are shown once.
export function recordReading(record) {
  const layouts = new Map();
  for (const table of record.tables) {
    const key = JSON.stringify(table.columns);
    layouts.set(key, [...(layouts.get(key) ?? []), table]);
  }
  const dropped = record.dropped.map((rows) => `${rows.reason.replaceAll("_", " ")}: ${rows.count}`).join(", ");
  const unlisted = layouts.size - MAX_TABLES;
  return element(
    "details",
    { className: "record-reading" },
    element("summary", {}, "How the files were read"),
    paragraph("hint", `${record.valid} of ${record.rows} rows were used.${dropped && ` Left out were ${dropped}.`}`),
    ...[...layouts.values()].slice(0, MAX_TABLES).map((tables) => columnsOf(tables[0], tables.length)),
    ...(unlisted > 0 ? [paragraph("hint", `${unlisted} more layouts are in the result's record.tables.`)] : []),
  );
}
