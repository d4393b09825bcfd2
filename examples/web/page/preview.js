// The right-hand pane: an entry as src/preview.rs describes it, or what a mod would change.

import { button, count, element, formatSize, notice, someOf } from "./dom.js";
import { download } from "./files.js";

/** Laying out more text than this would freeze the page. The download has all of it. */
const TEXT_LIMIT = 64 * 1024;
/** Small pictures are enlarged by a whole factor, up to about this many pixels. */
const PICTURE_SIZE = 160;

/** The object URLs of what is on screen. Each keeps its bytes alive until it is revoked. */
const urls = [];

export function clearPane(pane) {
  for (const url of urls.splice(0)) URL.revokeObjectURL(url);
  pane.replaceChildren();
  pane.scrollTop = 0;
}

/** `actions` has `onDownload(name)` and `onReplace()`. */
export async function showEntry(pane, preview, actions) {
  const { names, archive, parts } = preview;
  for (const part of parts) {
    if (part.kind in TEXT_VIEWS) part.text = await TEXT_VIEWS[part.kind](part.blob);
  }
  const fileName = names.at(-1).split("/").at(-1);
  const stem = fileName.replace(/\.[^.]*$/, "");
  const partName = (part, index) => `${stem}${parts.length > 1 ? `-${index + 1}` : ""}.${part.kind}`;
  const facts = [formatSize(preview.size), preview.details, archive && count(archive.entries, "entry", "entries")];
  const buttons = [
    preview.isEntry && button("Download", () => actions.onDownload(fileName)),
    preview.isEntry && preview.canReplace && button("Replace…", actions.onReplace),
  ];

  clearPane(pane);
  pane.append(
    heading(names.slice(0, -1).join(" › "), names.at(-1), facts, buttons),
    ...preview.errors.map((text) => notice("error", text)),
    ...someOf(archive?.warnings ?? [], 10, (text) => notice("warning", text)),
    element(
      "div",
      { className: "parts" },
      someOf(parts, 24, (part, index) => figure(part, partName(part, index))),
    ),
  );
  if (!preview.isEntry) {
    pane.append(
      element("p", { className: "hint" }, "Expand it and select an entry, with the mouse or the arrow keys."),
    );
  }
}

function heading(above, title, facts, buttons = []) {
  const text = element(
    "div",
    {},
    element("p", { className: "path" }, above),
    element("h2", {}, title),
    element("p", { className: "facts" }, facts.filter(Boolean).join(" · ")),
  );
  return element("div", { className: "heading" }, text, element("span", {}, buttons));
}

function figure(part, name) {
  const save = part.kind !== "bin" && button(`Save .${part.kind}`, () => download(part.blob, name), "link");
  const caption = element("figcaption", {}, element("span", {}, part.caption), save);
  return element("figure", { className: part.kind }, caption, content(part));
}

function content(part) {
  switch (part.kind) {
    case "png":
      return element("img", { src: urlOf(part.blob), alt: `Picture of ${part.caption} pixels`, onload: enlarge });
    case "wav":
      return element("audio", { src: urlOf(part.blob), controls: true });
    case "glb":
      return element("p", {}, `A glTF file of ${formatSize(part.blob.size)}. Save it to open it in a 3D program.`);
    default: {
      const isCut = part.blob.size > TEXT_LIMIT;
      const note = `This is the first ${formatSize(TEXT_LIMIT)} of ${formatSize(part.blob.size)}. Save it for the rest.`;
      return [isCut && notice("info", note), element("pre", {}, part.text)];
    }
  }
}

function urlOf(blob) {
  urls.push(URL.createObjectURL(blob));
  return urls.at(-1);
}

function enlarge({ target: image }) {
  const factor = Math.floor(PICTURE_SIZE / Math.max(image.naturalWidth, image.naturalHeight));
  image.width = image.naturalWidth * Math.max(1, factor);
}

const TEXT_VIEWS = { txt: firstText, json: firstText, bin: hexDump };

async function firstText(blob) {
  const bytes = await blob.slice(0, TEXT_LIMIT).arrayBuffer();
  // `stream` drops a character that the limit cuts in two.
  return new TextDecoder().decode(bytes, { stream: true });
}

async function hexDump(blob) {
  const bytes = [...new Uint8Array(await blob.arrayBuffer())];
  const hex = (number, digits) => number.toString(16).padStart(digits, "0");
  const letter = (byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·");
  const lines = [];
  for (let offset = 0; offset < bytes.length; offset += 16) {
    const line = bytes.slice(offset, offset + 16);
    const digits = line.map((byte) => hex(byte, 2)).join(" ");
    lines.push(`${hex(offset, 4)}  ${digits.padEnd(47)}  ${line.map(letter).join("")}`);
  }
  return lines.join("\n") || "(empty)";
}

export function showMod(pane, { game, mods, changes, warnings, errors }) {
  const facts = [
    `${count(changes.length, "resource")} would change`,
    count(warnings.length, "warning"),
    count(errors.length, "error"),
  ];
  clearPane(pane);
  pane.append(
    heading(`Mod preview for ${game}`, mods.join(", ") || "The mod cannot be read", facts),
    ...someOf(errors, 50, (error) => diagnostic("error", error)),
    ...someOf(warnings, 50, (warning) => diagnostic("warning", warning)),
    ...someOf(changes, 100, change),
  );
}

function diagnostic(kind, { code, message, file, line, path, resource }) {
  const place = [file, line && `line ${line}`, path, resource, code].filter(Boolean).join(" · ");
  return notice(kind, message, element("small", {}, place));
}

function change(text) {
  const [title, ...fields] = text.slice(0, TEXT_LIMIT).split("\n");
  if (text.length > TEXT_LIMIT) fields.push("… and more");
  const body = fields.length > 0 && element("pre", {}, fields.map((field) => field.trim()).join("\n"));
  return element("figure", { className: "change" }, element("figcaption", {}, title), body);
}
