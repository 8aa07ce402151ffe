/** Whether a name occurs in the file: a quick test that spares most PDFs a parse. */
export function mentions(data: Uint8Array, name: string): boolean {
  return Buffer.from(data.buffer, data.byteOffset, data.length).includes(name);
}
