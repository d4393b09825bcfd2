// Runs the wasm module, so that slow work never freezes the page. The other side is src/host.rs.

/** The browser returns each read in a new buffer, so a large file is read in pieces. */
const PIECE = 16 << 20;

/** Every file that the page has sent. Its position is its id. */
const files = [];

/** The state of the request that is being answered. */
let requestBytes, blobs, reply;

const host = {
  read_request(pointer, length) {
    memory(pointer, length).set(requestBytes);
  },

  read_file(id, offset, pointer, length) {
    const buffer = memory(pointer, length);
    try {
      for (let done = 0; done < buffer.length; done += PIECE) {
        const end = Math.min(done + PIECE, buffer.length);
        const slice = files[id].slice(offset + done, offset + end);
        buffer.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice)), done);
      }
      return 1;
    } catch {
      // An exception must not pass through Rust.
      return 0;
    }
  },

  make_blob(pointer, length) {
    blobs.push(new Blob([memory(pointer, length)]));
    return blobs.length - 1;
  },

  write_reply(pointer, length) {
    const text = new TextDecoder().decode(memory(pointer, length));
    reply = JSON.parse(text, (key, value) => blobs[value?.$blob] ?? value);
  },
};

let wasm;
const loaded = load();

async function load() {
  const response = await fetch("gamearc_web.wasm");
  if (!response.ok) throw new Error(`cannot load gamearc_web.wasm: HTTP ${response.status}`);
  const { instance } = await WebAssembly.instantiate(await response.arrayBuffer(), { host });
  wasm = instance.exports;
}

/** A view is made for each use, because memory can grow. Numbers above 2 GiB arrive as negative. */
function memory(pointer, length) {
  return new Uint8Array(wasm.memory.buffer, pointer >>> 0, length >>> 0);
}

function register({ path, file }) {
  files.push(file);
  return { id: files.length - 1, path, size: file.size };
}

onmessage = async ({ data: request }) => {
  blobs = [];
  reply = null;
  try {
    await loaded;
    request.files &&= request.files.map(register);
    requestBytes = new TextEncoder().encode(JSON.stringify(request));
    wasm.handle_request(requestBytes.length);
    postMessage(reply);
  } catch (error) {
    // After a panic or a failed allocation, the module cannot be used again.
    postMessage({ error: reply?.error ?? error.message, isFatal: true });
  }
};
