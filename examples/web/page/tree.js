// The tree of entries. Only the rows on screen are in the DOM; src/rows.rs has the whole list.

import { element, formatSize } from "./dom.js";
import { coalesced } from "./library.js";

const ROW_HEIGHT = 28;
/** Rows beyond each edge, so that scrolling does not show a gap. */
const SPARE_ROWS = 15;

export class Tree {
  /** The address of the selected row, which stays when a search hides that row. */
  selected = null;

  #library;
  #view;
  #events;
  #content = element("div", { role: "none" });
  #query = "";
  /** Addresses as JSON. Archives start collapsed, but start expanded during a search. */
  #expanded = new Set();
  #collapsedInSearch = new Set();
  #count = 0;
  #firstMatch = null;
  /** The position of the selected row in the list, or null. */
  #cursor = null;
  /** Each action waits for the previous one, because it starts from the row where that one ends. */
  #queue = Promise.resolve();

  /** `events` has `onSelect()`, `onMatches(count or null)` and `onError(error)`. */
  constructor(view, library, events) {
    this.#view = view;
    this.#library = library;
    this.#events = events;
    view.replaceChildren(this.#content);
    view.style.setProperty("--row-height", `${ROW_HEIGHT}px`);
    const draw = () => this.#draw().catch(events.onError);
    view.onscroll = draw;
    view.onkeydown = (event) => this.#onKey(event);
    new ResizeObserver(draw).observe(view);
  }

  clear() {
    this.selected = null;
    this.#query = "";
    this.#count = 0;
    this.#cursor = null;
    this.#expanded.clear();
    this.#content.replaceChildren();
  }

  /** Selects the first of the sources at these positions, and applies `query`. */
  async showSources(positions, query = this.#query) {
    this.selected = [positions[0]];
    // One of several stays collapsed, as its entries would push the others out of view.
    if (positions.length === 1) this.#expanded.add(JSON.stringify(this.selected));
    await this.search(query);
    this.#events.onSelect();
  }

  search(query) {
    this.#query = query.trim();
    this.#collapsedInSearch.clear();
    // What was found and selected stays visible when the search ends.
    if (!this.#query && this.selected) {
      for (let depth = 1; depth < this.selected.length; depth++) {
        this.#expanded.add(JSON.stringify(this.selected.slice(0, depth)));
      }
    }
    const searched = this.#search();
    this.#enqueue(() => searched);
    return searched;
  }

  focusFirstMatch() {
    this.#view.focus();
    this.#enqueue(() => this.#moveTo(this.#firstMatch ?? 0));
  }

  async refresh() {
    await this.#layOut();
    await this.#draw();
  }

  #search = coalesced(async () => {
    await this.#layOut();
    this.#view.scrollTop = 0;
    if (!this.#query) this.#scrollToCursor();
    await this.#draw();
  });

  get #toggled() {
    return this.#query ? this.#collapsedInSearch : this.#expanded;
  }

  async #layOut() {
    const query = this.#query;
    const toggled = [...this.#toggled].map((key) => JSON.parse(key));
    const layout = await this.#library.call("layout", { query, toggled, selected: this.selected });
    this.#count = layout.count;
    this.#cursor = layout.selected;
    this.#firstMatch = layout.firstMatch;
    this.#content.style.height = `${layout.count * ROW_HEIGHT}px`;
    this.#events.onMatches(query ? layout.matches : null);
  }

  #draw = coalesced(async () => {
    if (this.#count === 0) return this.#content.replaceChildren();
    const start = Math.max(0, Math.floor(this.#view.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const count = Math.ceil(this.#view.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const rows = await this.#library.call("rows", { start, count });
    this.#content.replaceChildren(...rows.map((row, offset) => this.#rowElement(row, start + offset)));
    this.#view.setAttribute("aria-activedescendant", this.#cursor === null ? "" : `row-${this.#cursor}`);
  });

  #rowElement(row, index) {
    const node = element(
      "div",
      { id: `row-${index}`, className: "row", role: "treeitem", title: `${row.name}\n${row.details}` },
      element("span", { className: "arrow", ariaHidden: "true" }),
      element("span", { className: "name" }, row.name),
      element("span", { className: "details" }, row.isDamaged ? "damaged" : row.details),
      element("span", { className: "size" }, formatSize(row.size)),
    );
    node.ariaLevel = row.address.length;
    node.ariaSelected = index === this.#cursor;
    if (row.isArchive) node.ariaExpanded = row.isExpanded;
    node.classList.toggle("damaged", row.isDamaged);
    node.style.top = `${index * ROW_HEIGHT}px`;
    node.style.setProperty("--depth", row.address.length - 1);
    // A click would be lost if the rows were drawn again between press and release.
    node.onmousedown = (event) => {
      if (event.button !== 0) return;
      const toggles = event.target.className === "arrow" || event.detail === 2;
      this.#enqueue(async () => {
        await this.#select(row, index);
        if (toggles) await this.#toggle(row);
      });
    };
    return node;
  }

  #onKey(event) {
    const page = Math.floor(this.#view.clientHeight / ROW_HEIGHT) - 1;
    const moveBy = (rows) => this.#moveTo(this.#cursor === null ? 0 : this.#cursor + rows);
    const withRow = async (action) => {
      if (this.#cursor !== null) await action(await this.#rowAt(this.#cursor));
    };
    const action = {
      ArrowDown: () => moveBy(1),
      ArrowUp: () => moveBy(-1),
      PageDown: () => moveBy(page),
      PageUp: () => moveBy(-page),
      Home: () => this.#moveTo(0),
      End: () => this.#moveTo(this.#count - 1),
      ArrowRight: () => withRow((row) => (row.isExpanded ? moveBy(1) : this.#toggle(row))),
      ArrowLeft: () => withRow((row) => (row.isExpanded ? this.#toggle(row) : this.#selectParent(row))),
      Enter: () => withRow((row) => this.#toggle(row)),
    }[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.#enqueue(action);
  }

  #enqueue(action) {
    this.#queue = this.#queue.then(action).catch(this.#events.onError);
  }

  async #rowAt(index) {
    const [row] = await this.#library.call("rows", { start: index, count: 1 });
    return row;
  }

  async #moveTo(wanted) {
    if (this.#count === 0) return;
    const index = Math.max(0, Math.min(wanted, this.#count - 1));
    await this.#select(await this.#rowAt(index), index);
  }

  async #selectParent(row) {
    if (row.address.length === 1) return;
    this.selected = row.address.slice(0, -1);
    await this.#layOut();
    await this.#moveTo(this.#cursor);
  }

  async #select(row, index) {
    this.selected = row.address;
    this.#cursor = index;
    this.#scrollToCursor();
    await this.#draw();
    this.#events.onSelect();
  }

  async #toggle(row) {
    if (!row.isArchive) return;
    const key = JSON.stringify(row.address);
    if (!this.#toggled.delete(key)) this.#toggled.add(key);
    await this.refresh();
  }

  #scrollToCursor() {
    if (this.#cursor === null) return;
    const top = this.#cursor * ROW_HEIGHT;
    const lowest = top + ROW_HEIGHT - this.#view.clientHeight;
    this.#view.scrollTop = Math.max(lowest, Math.min(this.#view.scrollTop, top));
  }
}
