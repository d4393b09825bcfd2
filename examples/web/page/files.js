// The ways in which files come and go. Each way in gives a list of `{ path, file }`.

import { element } from "./dom.js";

export function pickedFiles(input) {
  const files = [...input.files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
  // Otherwise, choosing the same file again would cause no event.
  input.value = "";
  return files;
}

export async function droppedFiles(dataTransfer) {
  // The items are gone after the first `await`.
  const items = [...dataTransfer.items].filter((item) => item.kind === "file");
  const lists = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return filesIn(entry);
    const file = item.getAsFile();
    return [{ path: file.name, file }];
  });
  return (await Promise.all(lists)).flat();
}

async function filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  // A reader gives only some entries at a time.
  const reader = entry.createReader();
  const children = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) break;
    children.push(...batch);
  }
  children.sort((a, b) => a.name.localeCompare(b.name));
  return (await Promise.all(children.map(filesIn))).flat();
}

export async function sampleFiles() {
  const list = await (await get("samples.txt")).text();
  const load = async (path) => ({ path, file: await (await get(`samples/${path}`)).blob() });
  return Promise.all(list.trim().split("\n").map(load));
}

async function get(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: HTTP ${response.status}`);
  return response;
}

export function download(blob, name) {
  // With a type that it can guess, the browser would add an extension to some names.
  const url = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  element("a", { href: url, download: name }).click();
  // No event says when the browser has started to read it.
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
