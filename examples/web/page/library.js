// Requests to the worker, as promises. src/lib.rs lists the commands.

export class Library {
  #worker;
  /** The worker answers in order, so the oldest of these gets the next reply. */
  #waiting = [];
  #onFatal;

  /** `onFatal` gets a message when the module has stopped, and all archives are lost. */
  constructor(onFatal) {
    this.#onFatal = onFatal;
  }

  call(command, fields) {
    this.#worker ??= this.#start();
    this.#worker.postMessage({ command, ...fields });
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** Closes every archive. Only ending the worker gives its memory back to the system. */
  reset() {
    this.#worker?.terminate();
    this.#worker = null;
    for (const { reject } of this.#waiting.splice(0)) {
      reject(new DOMException("The archives were closed.", "AbortError"));
    }
  }

  #start() {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onerror = () => this.#onFatal("cannot run worker.js");
    worker.onmessage = ({ data }) => {
      if (data.isFatal) this.#onFatal(data.error);
      else if ("error" in data) this.#waiting.shift().reject(new Error(data.error));
      else this.#waiting.shift().resolve(data.value);
    };
    return worker;
  }
}

/**
 * Wraps an async function so that calls made while it runs become a single further run. Fast typing
 * or scrolling then cannot build up a queue in the worker.
 */
export function coalesced(work) {
  let running = null;
  let isWanted = false;
  async function run() {
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    isWanted = true;
    running ??= run();
    return running;
  };
}
