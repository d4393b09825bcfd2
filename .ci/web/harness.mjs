// A server, a browser and test files for test.mjs. Run it with .ci/browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";

const target = process.env.CARGO_TARGET_DIR;
const { chromium } = createRequire(`${target}/browser/`)("playwright-core");

export const work = fs.mkdtempSync(path.join(os.tmpdir(), "gamearc-web-"));
process.on("exit", () => fs.rmSync(work, { recursive: true }));

/** Runs a native example, and returns what it printed. Throws if it fails. */
export function native(name, ...args) {
  return execFileSync(`${target}/debug/examples/${name}`, args, { encoding: "utf8", stdio: "pipe" });
}

export function write(name, bytes) {
  const file = path.join(work, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, bytes);
  return file;
}

/** An RFF of version 0x200, which has no cipher. Each entry is `[name, text]`. */
export function rff(entries) {
  const data = entries.map(([, text]) => Buffer.from(text));
  const table = Buffer.alloc(48 * entries.length);
  let offset = 32;
  for (const [index, [name]] of entries.entries()) {
    const [stem, extension] = name.split(".");
    const record = table.subarray(48 * index);
    record.writeUInt32LE(offset, 16);
    record.writeUInt32LE(data[index].length, 20);
    record.write(extension, 33, 3);
    record.write(stem, 36, 8);
    offset += data[index].length;
  }
  const header = Buffer.alloc(32);
  header.write("RFF\x1a\x00\x02");
  header.writeUInt32LE(offset, 8);
  header.writeUInt32LE(entries.length, 12);
  return Buffer.concat([header, ...data, table]);
}

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const server = http.createServer((request, response) => {
  const { pathname } = new URL(request.url, "http://localhost");
  fs.readFile(path.join("examples/web/dist", pathname), (error, bytes) => {
    response.writeHead(error ? 404 : 200, {
      "Content-Type": TYPES[path.extname(pathname)] ?? "application/octet-stream",
    });
    response.end(bytes);
  });
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  server.close();
});

/** A test with a page of its own. It also fails on a console error, an exception or a dialog. */
export function pageTest(name, body) {
  test(name, async (context) => {
    const page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
    const problems = [];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    const user = new User(page);
    try {
      await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
      await body(user, page, context);
      assert.deepEqual(problems, []);
    } catch (error) {
      await user.screenshot(`failed ${name}`);
      context.diagnostic(problems.join("\n"));
      throw error;
    } finally {
      await page.close();
    }
  });
}

/** What a person does on the page. */
class User {
  constructor(page) {
    this.page = page;
  }

  /** Waits until `selector` has an element whose text includes a string or matches a pattern. */
  sees(selector, text) {
    return this.page.locator(selector, { hasText: text }).first().waitFor();
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  click(name) {
    return this.page.getByRole("button", { name, exact: true }).first().click();
  }

  async samples() {
    await this.click("Try the made-up samples");
    await this.sees("#preview h2", "enshrouded.kfc");
  }

  async pick(buttonName, files) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.click(buttonName)]);
    await chooser.setFiles(files);
  }

  /** A real drop from outside the browser, which unlike a synthetic event can carry folders. */
  async drop(...files) {
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: files.map((file) => path.resolve(file)), dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, x: 600, y: 300, data });
    }
  }

  /** Searches, selects the first match, and waits for the preview with this path and name. */
  async select(query, name) {
    await this.page.fill("#search", query);
    await this.page.press("#search", "Enter");
    await this.sees("#preview[aria-busy=false] .heading > div", name);
  }

  async download(buttonName) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.click(buttonName)]);
    return { name: download.suggestedFilename(), bytes: fs.readFileSync(await download.path()) };
  }

  screenshot(name) {
    return this.page.screenshot({ path: `${target}/browser/${name.replace(/\W+/g, "-")}.png` });
  }
}
