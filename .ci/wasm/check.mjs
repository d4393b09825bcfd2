// Gives the tour's archives to the wasm module as bytes, and compares the first entry of each with
// the file that the native `extract` wrote.
//
//   node check.mjs MODULE TOUR_FOLDER EXTRACTED_FOLDER
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";

const [module, tour, extracted] = process.argv.slice(2);
const { instance } = await WebAssembly.instantiate(readFileSync(module), {});
const { memory, next_buffer, report } = instance.exports;

function give(bytes) {
  const start = next_buffer(bytes.length);
  new Uint8Array(memory.buffer, start, bytes.length).set(bytes);
}

const game = join(tour, "enshrouded/stock");
const paths = readdirSync(game).map((name) => join(game, name));
paths.push(join(tour, "blood/SOUNDS.RFF"), join(tour, "kings-field/FDAT.T"));
for (const path of paths) {
  give(Buffer.from(basename(path)));
  give(readFileSync(path));
}

const start = report();
const text = Buffer.from(memory.buffer, start);
const lines = text.toString("utf8", 0, text.indexOf(0)).trim().split("\n");
assert.equal(lines.at(-1), "a script ran");
assert.match(lines.at(-2), /^(Torch|Sword), and [1-9]\d* lines of JSON$/);

const entries = lines.slice(0, -2);
assert.equal(entries.length, 3);
for (const line of entries) {
  const [archive, entry, bytes] = line.split("\t");
  const file = archive.endsWith(".kfc") ? `resources/${entry}.bin` : entry;
  const expected = readFileSync(join(extracted, archive, file));
  assert.deepEqual(Buffer.from(JSON.parse(bytes)), expected);
  console.log(`${archive}: ${entry} has the same ${expected.length} bytes as natively`);
}
console.log(lines.slice(-2).join("\n"));
