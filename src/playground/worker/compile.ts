/** Not streamed, since that would depend on the host's knowing the media type of a .wasm file. */
export async function compileFrom(url: string): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}
