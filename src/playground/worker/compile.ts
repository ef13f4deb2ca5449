/** Not streamed, since that would depend on the host's knowing the media type of a .wasm file. */
export async function compileFrom(url: string): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** Starts an Emscripten module on code that is already compiled, and keeps it from printing. */
export function instantiateFrom<T>(code: WebAssembly.Module, instantiate: (options: object) => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) =>
      WebAssembly.instantiate(code, imports).then(receive).catch(reject);
    instantiate({ print: () => {}, printErr: () => {}, instantiateWasm }).then(resolve, reject);
  });
}
