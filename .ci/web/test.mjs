// Tests examples/web as a user would, and compares what it gives with the native examples' output.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { native, pageTest, rff, work, write } from "./harness.mjs";

const read = fs.readFileSync;
const tour = `${work}/tour`;
native("tour", tour);
const game = `${tour}/enshrouded/stock`;
const blood = `${tour}/blood/SOUNDS.RFF`;
const disc = `${tour}/kings-field/game.bin`;
const exported = `${work}/export`;
native("kf2_export", disc, exported);

const TORCH = "11111111-1111-1111-1111-111111111111";
const HTML = "<img src=x onerror=alert(1)>";

/** The size and pixels of a picture, as the browser decodes it. */
function pixelsOf(page, png) {
  return page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const { width, height } = image;
      const canvas = new OffscreenCanvas(width, height).getContext("2d");
      canvas.drawImage(image, 0, 0);
      return { width, height, rgba: [...canvas.getImageData(0, 0, width, height).data] };
    },
    [...png],
  );
}

async function assertPicture(user, page, file) {
  const expected = await pixelsOf(page, read(file));
  const shown = await page
    .locator("#preview img")
    .first()
    .evaluate(async (image) => {
      await image.decode();
      return [image.naturalWidth, image.naturalHeight];
    });
  assert.deepEqual(shown, [expected.width, expected.height]);
  assert.deepEqual(await pixelsOf(page, (await user.download("Save .png")).bytes), expected);
}

pageTest("the samples open, and close", async (user, page) => {
  await user.screenshot("welcome");
  await user.samples();
  await user.select("readme", "README.TXT");
  assert.deepEqual(await user.texts(".row .name"), ["SOUNDS.RFF", "README.TXT"]);
  assert.deepEqual(await user.texts("#preview pre"), ["Now with a louder gong."]);
  await user.click("Close all");
  await user.sees("#welcome", "Drop game files");
  await user.pick("Open files", blood);
  await user.sees("#preview h2", "SOUNDS.RFF");
  assert.equal(await page.locator(".row[aria-level='1']").count(), 1);
});

pageTest("a cue sheet with its image shows every entry at every depth", async (user, page) => {
  const expected = native("list", "--recursive", disc)
    .trim()
    .split("\n")
    .map((line) => line.split("\t")[0]);
  await page.setViewportSize({ width: 800, height: 28 * expected.length + 300 });
  await user.drop(`${tour}/kings-field/game.cue`, disc);
  await user.sees("#preview h2", "game.bin");
  assert.deepEqual(await user.texts("#messages .notice"), []);
  await page.fill("#search", "GAME.BIN");
  await user.sees(".row", "000.mo");

  const rows = await page
    .locator(".row")
    .evaluateAll((all) => all.map((row) => [row.ariaLevel, row.children[1].textContent]));
  const names = [];
  const paths = rows.slice(1).map(([level, name]) => {
    names.splice(level - 2, Infinity, name);
    return names.join("/");
  });
  assert.deepEqual(paths, expected);
});

pageTest("the keyboard and the mouse move through the tree", async (user, page) => {
  await user.drop(disc);
  await user.sees("#preview h2", "game.bin");
  const press = async (key, name) => {
    await page.keyboard.press(key);
    await user.sees(".row[aria-selected=true]", name);
    await user.sees("#preview h2", name);
  };
  await page.keyboard.press("/");
  await page.keyboard.type("fdat 007.pack 000.mo");
  await press("Enter", "000.mo");
  assert.deepEqual(await user.texts(".row .name"), ["game.bin", "CD/COM/FDAT.T", "048.mix", "007.pack", "000.mo"]);
  assert.deepEqual(await user.texts("#matches"), ["1 match"]);

  // The match stays in view when the search ends.
  await page.fill("#search", "");
  await user.sees(".row", "002.mo");
  await user.sees(".row[aria-selected=true]", "000.mo");
  await page.focus("#tree");
  await press("ArrowLeft", "007.pack");
  await page.keyboard.press("ArrowLeft");
  await user.sees(".row[aria-expanded=false]", "007.pack");
  await page.keyboard.press("ArrowRight");
  await press("ArrowRight", "000.mo");
  await press("ArrowUp", "007.pack");
  await press("Home", "game.bin");
  await page.click(".row[aria-level='1'] .arrow");
  await user.sees(".row[aria-expanded=false]", "game.bin");
  assert.deepEqual(await user.texts(".row .name"), ["game.bin"]);

  await page.fill("#search", "no such entry");
  await user.sees("#matches", /^0 matches/);
  await page.locator(".row").waitFor({ state: "detached" });
});

pageTest("a disc's pictures, sounds, models and bytes equal the native ones", async (user, page) => {
  await user.samples();
  await user.select("item.t 001.tim", "001.tim");
  await assertPicture(user, page, `${exported}/CD/COM/ITEM/1.png`);
  await user.select("item.t 000.", /ITEM\.T000\./);
  assert.deepEqual((await user.download("Save .glb")).bytes, read(`${exported}/CD/COM/ITEM/0.glb`));
  await user.select("vab.t 000.", /VAB\.T000\./);
  assert.deepEqual((await user.download("Save .wav")).bytes, read(`${exported}/CD/COM/VAB/0-1.wav`));
  await user.screenshot("sounds");

  await user.select("fdat.t", /FDAT\.T[\d.]+ KiB/);
  const expected = read(`${tour}/kings-field/FDAT.T`);
  assert.deepEqual(await user.download("Download"), { name: "FDAT.T", bytes: expected });
  const [dump] = await user.texts("#preview pre");
  const digits = dump.split("\n").map((line) => line.slice(6, 53).replaceAll(" ", ""));
  assert.equal(digits.join(""), expected.subarray(0, 512).toString("hex"));
  await user.screenshot("hex");

  await user.select("048.mix weapons", "weapons");
  assert.deepEqual(
    JSON.parse(await page.textContent("#preview pre")),
    JSON.parse(read(`${exported}/tables/weapons.json`)),
  );

  await user.select("fdat.t 047.", "047.");
  await page.setViewportSize({ width: 960, height: 548 });
  await page.fill("#search", "");
  await user.sees(".row", "048.mix");
  await page.focus("#tree");
  await page.mouse.move(300, 20);
  await user.screenshot("light");
  await page.emulateMedia({ colorScheme: "dark" });
  await user.screenshot("dark");
  await page.setViewportSize({ width: 400, height: 760 });
  await user.screenshot("narrow");
});

pageTest("Enshrouded opens from a folder whose .dat is too large to load", async (user, page) => {
  const folder = `${work}/Enshrouded`;
  fs.cpSync(game, folder, { recursive: true });
  fs.truncateSync(`${folder}/enshrouded_000.dat`, 6 * 2 ** 30);
  write("Enshrouded/notes/todo.txt", "Not an archive.");
  await user.drop(folder);
  await user.sees("#messages", "Skipped 1 file that is not an archive: Enshrouded/notes/todo.txt");

  await user.select(`${TORCH}_f9e86997`, "f9e86997");
  await assertPicture(user, page, `${tour}/enshrouded/assets/textures/Torch_icon_${TORCH}_f9e86997_0.png`);
  assert.deepEqual(await user.texts(".heading button"), ["Download"]);

  await user.select(`${TORCH}_b5ce8765`, "b5ce8765");
  const { $guid, $part, $type, ...fields } = JSON.parse(
    read(`${tour}/enshrouded/documents/ItemInfo/${TORCH}_b5ce8765_0.json`),
  );
  assert.deepEqual(JSON.parse(await page.textContent("#preview pre")), fields);
  native("extract", game, `${work}/kfc`);
  assert.deepEqual((await user.download("Download")).bytes, read(`${work}/kfc/resources/${TORCH}_b5ce8765_0.bin`));
  await user.screenshot("json");

  await user.select("81818181 177394c7", "177394c7");
  assert.deepEqual((await user.download("Save .glb")).bytes, read(`${tour}/enshrouded/sword.glb`));

  await user.select("44444444 df74e485", "df74e485");
  await page.waitForFunction(() => document.querySelector("audio").readyState > 0);
  assert.equal(await page.locator("audio").evaluate((audio) => audio.duration), 480 / 48_000);
});

pageTest("replacements accumulate in an RFF, and tell equal names apart", async (user, page) => {
  await user.pick("Open files", blood);
  await user.sees("#preview h2", "SOUNDS.RFF");
  await user.select("readme", "README.TXT");
  await user.pick("Replace…", write("first.txt", "First"));
  await user.sees("#preview pre", "First");
  await user.select("walk 4097", "4097");
  await user.pick("Replace…", write("second.txt", "Second"));
  await user.sees("#edits", "2 replacements");

  const file = write("new/SOUNDS.RFF", (await user.download("Download new SOUNDS.RFF")).bytes);
  native("verify", file);
  native("extract", file, `${work}/rff`);
  assert.equal(read(`${work}/rff/README.TXT`, "utf8"), "First");
  assert.match(native("list", file), /WALK.SEQ\t12\tid 4096.*\nWALK.SEQ\t6\tid 4097/);
});

pageTest("a nested entry of a disc is replaced, with warnings", async (user, page) => {
  await user.drop(disc);
  await user.sees("#preview h2", "game.bin");
  await user.select("talk.t 020.tim", "020.tim");
  const { bytes } = await user.download("Download");
  bytes[bytes.length - 1] ^= 0xff;
  const picture = write("edited.tim", bytes);
  await user.select("talk.t 021.tim", "021.tim");
  await user.pick("Replace…", picture);
  await user.sees("#edits", "1 replacement");

  const file = write("new/game.bin", (await user.download("Download new game.bin")).bytes);
  native("verify", file);
  native("extract", file, `${work}/disc`);
  native("extract", `${work}/disc/CD/COM/TALK.T`, `${work}/talk`);
  assert.notDeepEqual(read(file), read(disc));
  assert.deepEqual(read(`${work}/talk/021.tim`).subarray(0, read(picture).length), read(picture));

  await user.select("048.mix weapons", "weapons");
  await user.pick("Replace…", write("large.bin", Buffer.alloc(5000, 7)));
  await user.sees("#edits", "2 replacements");
  await user.sees("#edits .warning", "FDAT.T");
  await user.screenshot("replaced");
});

pageTest("mods show their changes, warnings and errors", async (user, page) => {
  const stacks = "examples/mods/larger-stacks/stacks.json";
  const bigTorch = "examples/mods/big-torch";
  await user.drop(stacks);
  await user.sees("#messages .error", "To preview a mod, open Enshrouded first.");
  await user.pick("Open folder", game);
  await user.sees("#preview h2", "enshrouded.kfc");

  const zip = `${work}/torch.zip`;
  execFileSync("python3", ["-m", "zipfile", "-c", zip, bigTorch]);
  for (const [mod, id] of [
    [bigTorch, "big-torch"],
    [stacks, "stacks"],
    [zip, "big-torch"],
  ]) {
    await user.drop(mod);
    await user.sees("#preview h2", id);
    const expected = native("kfc_patch", game, mod, "--dry-run").trim().split(/\n */);
    assert.deepEqual((await user.texts(".change > *")).join("\n").split("\n"), expected);
  }

  await user.pick("Open files", [
    "examples/mods/tweaks/stack-sizes/mod.json",
    "examples/mods/tweaks/stack-sizes/stacks.jsonc",
  ]);
  await user.sees("#preview h2", /^stack-sizes$/);

  const setting = (value) => `{"$type": "ItemInfo", "$guid": "${TORCH}",\n${value}}`;
  await user.drop(write("a.json", setting('"maxStackSize": 7')), write("b.json", setting('"maxStackSize": 8')));
  await user.sees("#preview .warning", "maxStackSize");
  await user.sees(".change pre", /maxStackSize.* 8$/);
  await user.screenshot("mod");

  await user.drop(write("typo.json", setting('"maxStakSize": 7')));
  await user.sees("#preview .error", /maxStakSize.*typo\.json · line 2/s);
  assert.equal(await page.locator(".change").count(), 0);
  await user.screenshot("mod-error");
  await user.drop(write("cut.zip", read(zip).subarray(0, 100)));
  await user.sees("#preview .error", "cut.zip");
});

pageTest("a bad file gets a message, and the page goes on working", async (user, page) => {
  const huge = write("huge.dat", "");
  fs.truncateSync(huge, 2 ** 31);
  const cases = [
    [write("notes.txt", "Dear diary"), /notes\.txt.*it starts with "Dear dia"/],
    [write("empty.rff", ""), /empty\.rff.*it is empty/],
    [write("cut.rff", read(blood).subarray(0, 100)), /cut\.rff/],
    [write("cut.kfc", read(`${game}/enshrouded.kfc`).subarray(0, 40)), /cut\.kfc/],
    [`${tour}/kings-field/game.cue`, /game\.cue.*it is a cue sheet/],
    [huge, /huge\.dat is over 1 GiB/],
  ];
  for (const [file, message] of cases) {
    await user.drop(file);
    await user.sees("#messages .error", message);
    assert.equal(await page.isVisible("#browser"), false);
  }
  await user.drop(...["a", "b", "c", "d"].map((name) => write(`${name}.txt`, name)));
  await user.click("Show more (1 remains)");
  assert.equal(await page.locator("#messages .error").count(), 4);

  const folder = `${work}/changing`;
  fs.cpSync(game, folder, { recursive: true });
  await user.pick("Open folder", folder);
  await user.sees("#preview h2", "enshrouded.kfc");
  fs.rmSync(`${folder}/enshrouded_000.dat`);
  await user.select("container", "container");
  await user.sees("#preview .error", /enshrouded_000\.dat.*changed or moved/);
});

pageTest("a refused replacement leaves the archive as it was", async (user) => {
  await user.drop(`${tour}/kings-field/FDAT.T`);
  await user.sees("#preview h2", "FDAT.T");
  await user.select("007.pack 000.mo", "000.mo");
  const before = await user.download("Download");
  await user.pick("Replace…", write("no-model.bin", Buffer.alloc(100, 7)));
  await user.sees("#messages .error", /^Nothing was replaced: .*MO/);
  assert.deepEqual(await user.texts("#edits section"), []);
  assert.deepEqual(await user.download("Download"), before);
});

pageTest("an entry that a replacement removes does not leave its neighbour selected", async (user) => {
  await user.drop(`${tour}/kings-field/FDAT.T`);
  await user.sees("#preview h2", "FDAT.T");
  await user.select("047.rtim", "047.rtim");
  await user.pick("Replace…", write("nothing.bin", ""));
  await user.sees("#preview .facts", "6 entries");
  assert.deepEqual(await user.texts("#preview h2"), ["FDAT.T"]);
});

pageTest("a damaged nested archive is marked, and the rest of the disc opens", async (user, page) => {
  const [, sector] = native("list", disc).match(/TALK\.T.*sector (\d+)/);
  await user.drop(write("cut.bin", read(disc).subarray(0, 2352 * (Number(sector) + 2))));
  await user.sees(".row.damaged", "TALK.T");
  await page.click(".row:has-text('TALK.T')");
  await user.sees("#preview .error", "TALK.T");
  await user.select("item.t 001.tim", "001.tim");
  await assertPicture(user, page, `${exported}/CD/COM/ITEM/1.png`);
});

pageTest("a module that cannot run is reported, and the next attempt starts again", async (user, page) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ body: "not a module" }), { times: 1 });
  await user.drop(blood);
  await user.sees("#messages .error", "The library stopped");
  await user.drop(blood);
  await user.sees("#preview h2", "SOUNDS.RFF");
});

pageTest("names and contents are shown as text", async (user, page) => {
  await user.drop(write(`${HTML}.rff`, rff([["<img>.<b>", HTML]])), write(`${HTML}.txt`, "No archive"));
  await user.sees("#messages", `${HTML}.txt`);
  await user.sees("#preview h2", `${HTML}.rff`);
  await user.select("<b>", "<img>.<b>");
  assert.deepEqual(await user.texts(".row .name"), [`${HTML}.rff`, "<img>.<b>"]);
  assert.deepEqual(await user.texts("#preview pre"), [HTML]);
  assert.equal(await page.locator("img, b").count(), 0);
  await user.pick("Replace…", `${work}/${HTML}.txt`);
  await user.sees("#edits li", `${HTML}.txt`);

  await user.drop(game);
  await user.sees("#preview h2", "enshrouded.kfc");
  await user.drop(write("html.json", `{"$type": "ItemInfo", "$guid": "${TORCH}", "debugName": "${HTML}"}`));
  await user.sees(".change pre", HTML);
  assert.equal(await page.locator("img, b").count(), 0);
});

pageTest("a huge text is cut on screen and whole in its download", async (user, page) => {
  const text = "0123456789abcde\n".repeat(500_000);
  await user.drop(write("TEXT.RFF", rff([["HUGE.TXT", text]])));
  await user.sees("#preview h2", "TEXT.RFF");
  await user.select("huge", "HUGE.TXT");
  await user.sees("#preview .info", "the first 64.0 KiB of 7.6 MiB");
  assert.equal(await page.textContent("#preview pre"), text.slice(0, 65_536));
  assert.ok((await user.download("Save .txt")).bytes.equals(Buffer.from(text)));
});

pageTest("200,000 entries need only a screenful of rows", async (user, page, context) => {
  const entries = Array.from({ length: 200_000 }, (_, index) => [`F${index}.TXT`, `Entry ${index}`]);
  const file = write("LARGE.RFF", rff(entries));
  await page.evaluate(() => {
    window.longestTask = 0;
    new PerformanceObserver((list) => {
      longestTask = Math.max(longestTask, ...list.getEntries().map((task) => task.duration));
    }).observe({ type: "longtask" });
  });
  const timed = async (what, action, selector, text) => {
    const start = performance.now();
    await action();
    await page.waitForFunction(
      ([selector, text]) => [...document.querySelectorAll(selector)].some((node) => node.textContent === text),
      [selector, text],
    );
    context.diagnostic(`${what}: ${Math.round(performance.now() - start)} ms`);
    const rows = await page.locator(".row").count();
    assert.ok(rows > 0 && rows <= 60, `${rows} rows after: ${what}`);
  };

  await timed("open", () => user.drop(file), ".name", "F0.TXT");
  await user.sees("#preview .facts", "200,000 entries");
  await timed("go to the end", () => page.keyboard.press("End"), "#preview pre", "Entry 199999");
  const scroll = () => page.locator("#tree").evaluate((tree) => (tree.scrollTop = tree.scrollHeight / 2));
  await timed("scroll to the middle", scroll, ".name", "F100000.TXT");
  await timed("search with one match", () => page.fill("#search", "f123456."), ".name", "F123456.TXT");
  assert.deepEqual(await user.texts(".row .name"), ["LARGE.RFF", "F123456.TXT"]);
  await timed("search that matches all", () => page.fill("#search", "txt"), "#matches", "200,000 matches");
  context.diagnostic(`longest task of 50 ms or more on the page: ${await page.evaluate("longestTask")} ms`);
});
