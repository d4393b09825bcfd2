// Connects the controls of index.html to the tree, the preview and the worker.

import { button, count, element, notice, someOf } from "./dom.js";
import { download, droppedFiles, pickedFiles, sampleFiles } from "./files.js";
import { Library, coalesced } from "./library.js";
import { clearPane, showEntry, showMod } from "./preview.js";
import { Tree } from "./tree.js";

const $ = (id) => document.getElementById(id);

const library = new Library((reason) => {
  closeAll();
  showMessages([notice("error", `The library stopped, so all files were closed: ${reason}`)]);
});

const tree = new Tree($("tree"), library, {
  onSelect: () => showSelected().catch(showError),
  onMatches: (matches) => ($("matches").textContent = matches === null ? "" : count(matches, "match", "matches")),
  onError: showError,
});

/** For the position of each edited source: `{ name, archive, replacements }`. */
const edits = new Map();
let runningTasks = 0;

function showMessages(notices) {
  const dismiss = notices.length > 0 && button("Dismiss", () => showMessages([]), "link");
  $("messages").replaceChildren(...(dismiss ? [element("div", {}, notices), dismiss] : []));
}

function showError(error) {
  if (error.name !== "AbortError") showMessages([notice("error", error.message)]);
}

/** Runs what the user asked for, with a sign of progress and a message if it fails. */
async function task(label, work) {
  showMessages([]);
  $("busy").textContent = label;
  runningTasks += 1;
  await work().catch(showError);
  runningTasks -= 1;
  if (runningTasks === 0) $("busy").textContent = "";
}

function setBrowsing(isBrowsing) {
  $("welcome").hidden = isBrowsing;
  $("browser").hidden = !isBrowsing;
  $("close").hidden = !isBrowsing;
}

function closeAll() {
  library.reset();
  tree.clear();
  edits.clear();
  showEdits();
  showMessages([]);
  clearPane($("preview"));
  setBrowsing(false);
}

/** `chosen` is a list of files, or a promise of one. */
function open(chosen) {
  return task("Opening…", async () => {
    const files = await chosen;
    if (files.length === 0) throw new Error("There are no files in what you chose.");
    const { added, errors, skipped, modPreview } = await library.call("open", { files });

    const notices = someOf(errors, 3, (text) => notice("error", text));
    if (skipped.length > 0) {
      const names = skipped.slice(0, 3).join(", ") + (skipped.length > 3 ? ", …" : "");
      const what = count(skipped.length, "file that is not an archive", "files that are not archives");
      notices.push(notice("info", `Skipped ${what}: ${names}`));
    }
    showMessages(notices);
    if (modPreview) showMod($("preview"), modPreview);
    if (added.length > 0) {
      setBrowsing(true);
      $("search").value = "";
      $("tree").focus();
      await tree.showSources(added, "");
    }
  });
}

const showSelected = coalesced(async () => {
  const address = tree.selected;
  if (!address) return;
  $("preview").ariaBusy = true;
  try {
    const preview = await library.call("preview", { address });
    if (address !== tree.selected) return;
    await showEntry($("preview"), preview, {
      onDownload: (name) => task("Reading…", async () => download(await library.call("payload", { address }), name)),
      onReplace: () => chooseReplacement(address, preview.names),
    });
  } finally {
    $("preview").ariaBusy = false;
  }
});

function chooseReplacement(address, names) {
  const picker = $("replacement-picker");
  picker.onchange = () => task("Replacing…", () => replace(address, names, pickedFiles(picker)));
  picker.click();
}

async function replace(address, [name, ...entryNames], files) {
  const { archive, warnings, isStillListed } = await library.call("replace", { address, files });
  const [source] = address;
  const earlier = edits.get(source)?.replacements ?? [];
  const text = `${entryNames.join(" › ")} ← ${files[0].path}`;
  edits.set(source, { name, archive, replacements: [{ text, warnings }, ...earlier] });
  showEdits();

  await tree.refresh();
  if (isStillListed) await showSelected();
  else await tree.showSources([source]);
  $("tree").focus();
}

function showEdits() {
  const item = ({ text, warnings }) =>
    element(
      "li",
      {},
      text,
      someOf(warnings, 5, (line) => notice("warning", line)),
    );
  const section = ({ name, archive, replacements }) =>
    element(
      "section",
      {},
      element("strong", {}, count(replacements.length, "replacement")),
      element("ul", {}, replacements.map(item)),
      button(`Download new ${name}`, () => download(archive, name), "primary"),
    );
  $("edits").replaceChildren(...[...edits.values()].map(section));
}

$("open-files").onclick = () => $("file-picker").click();
$("open-folder").onclick = () => $("folder-picker").click();
$("file-picker").onchange = ({ target }) => open(pickedFiles(target));
$("folder-picker").onchange = ({ target }) => open(pickedFiles(target));
$("samples").onclick = () => open(sampleFiles());
$("close").onclick = closeAll;

$("search").oninput = ({ target }) => tree.search(target.value).catch(showError);
$("search").onkeydown = (event) => {
  if (event.key !== "Enter" && event.key !== "ArrowDown") return;
  event.preventDefault();
  tree.focusFirstMatch();
};
document.onkeydown = (event) => {
  if (event.key !== "/" || event.target === $("search")) return;
  event.preventDefault();
  $("search").focus();
  $("search").select();
};

document.ondragover = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  open(droppedFiles(event.dataTransfer));
};
