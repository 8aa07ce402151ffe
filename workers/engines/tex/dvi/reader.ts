/** Reads big-endian numbers in turn. Reading past the end throws a RangeError. */
export class Reader {
  constructor(
    readonly bytes: Buffer,
    public at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  unsigned(size: number): number {
    const value = this.bytes.readUIntBE(this.at, size);
    this.at += size;
    return value;
  }

  signed(size: number): number {
    const value = this.bytes.readIntBE(this.at, size);
    this.at += size;
    return value;
  }

  take(length: number): Buffer {
    if (this.at + length > this.bytes.length) throw new RangeError("The data ends early");
    return this.bytes.subarray(this.at, (this.at += length));
  }
}
